/* Reading tables of numbers as spreadsheets, scripts and people write them. */
#ifndef RB_TEXT_CSV_H
#define RB_TEXT_CSV_H

#include "base/warnings.h"
#include "text/csv_dialect.h"

#define RB_MAX_CSV_BYTES ((size_t)64 << 20)

/* Reads decoded text, with commas, semicolons, tabs, bars or spaces between its cells. Titles, a
 * header, # comments and blank rows are passed over, with a warning if a number may be lost that
 * way. Messages name a line, but not the file; `error` cannot be NULL. */
bool rb_csv_parse(const char *text, rb_cells cells, rb_table *table, rb_warnings *warnings,
                  rowband_error *error);

/* The same with no warnings, for a reader that has found the dialect and had its own say in it. */
bool rb_csv_read(const rb_csv_dialect *csv, rb_table *table, rowband_error *error);

/* Finds only the table's size. */
bool rb_csv_measure(const char *text, rb_cells cells, rb_table *size, rowband_error *error);

#endif
