/* Frequency responses in text, as Room EQ Wizard, AutoEq and the makers of microphones write them.
 */
#ifndef RB_TEXT_CURVE_H
#define RB_TEXT_CURVE_H

#include "base/warnings.h"
#include "text/table.h"

/* Gives two or more rows of Hz and dB, and the Hz never fall. `heading` picks the column of dB, and
 * may be NULL. The decoded text is overwritten. Messages name a line, but not the file; `error`
 * cannot be NULL. */
bool rb_curve_parse(char *text, const char *heading, rb_table *curve, rb_warnings *warnings,
                    rowband_error *error);

/* Whether the first column seems to be frequencies, so that the table is not taps. */
bool rb_table_is_curve(const rb_table *table);

/* The same for decoded text. */
bool rb_text_is_curve(const char *text);

#endif
