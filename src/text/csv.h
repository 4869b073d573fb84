/* Reading tables of numbers as spreadsheets, scripts and people write them. */
#ifndef RB_TEXT_CSV_H
#define RB_TEXT_CSV_H

#include "text/table.h"

#define RB_MAX_CSV_BYTES ((size_t)64 << 20)

/* Reads decoded text, with commas, semicolons, tabs, bars or spaces between its cells. Titles, a
 * header, # comments and blank rows are passed over. The message names a line, but not the file;
 * `error` cannot be NULL. */
bool rb_csv_parse(const char *text, rb_cells cells, rb_table *table, rowband_error *error);

#endif
