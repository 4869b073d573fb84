/* A filter's taps in text: a column, a row, SoX's several to a line, a column for each channel with
 * or without one of times, or Room EQ Wizard's export. */
#ifndef RB_TEXT_TAPS_H
#define RB_TEXT_TAPS_H

#include "base/warnings.h"
#include "text/table.h"

#define RB_MOST_TAPS_ON_A_LINE 16 /* that a program writes, when it breaks a filter into lines */

typedef struct rb_text_taps {
    rb_table table; /* a column for each channel; the caller clears it */
    double rate;    /* 0 unless the file states it */
    double start;   /* the time that the file gives its first tap, in seconds */
} rb_text_taps;

/* The decoded text is overwritten. Messages name a line, but not the file; `error` cannot be NULL.
 */
bool rb_taps_parse(char *text, rb_text_taps *taps, rb_warnings *warnings, rowband_error *error);

#endif
