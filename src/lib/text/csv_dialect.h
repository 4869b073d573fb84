/* Working out how a CSV file is laid out, from its header and its first row of numbers. */
#ifndef RB_TEXT_CSV_DIALECT_H
#define RB_TEXT_CSV_DIALECT_H

#include "base/warnings.h"
#include "text/csv_lines.h"
#include "text/table.h"

#define RB_CSV_FRAMES "frames" /* a unit of time that no file can convert */

/* How this file is laid out. */
typedef struct rb_csv_dialect {
    rb_cells cells;
    char separator;  /* a space stands for any run of blanks */
    size_t margin;   /* cells before the numbers in each row */
    bool has_labels; /* the margin is a column of row names, and not empty */
    size_t columns;
    /* Points under a header that names their two columns may have them in any order, among others.
     */
    bool by_name;
    size_t headings, time_cell, position_cell;
    const char *units[2]; /* of bare times and positions; NULL if the header gives none */
    rb_csv_line header;   /* the line above the numbers, if there is one */
    rb_csv_line first;    /* of the numbers */
} rb_csv_dialect;

/* `csv` comes with its `cells` filled in. */
bool rb_csv_find_dialect(const char *text, rb_csv_dialect *csv, rowband_error *error);

/* The table's column for a line's cell; past the last if it has none. */
size_t rb_csv_column_of(const rb_csv_dialect *csv, size_t cell);

/* Warns wherever reading the file this way may lose a number, or gain one. */
void rb_csv_warn(const rb_csv_dialect *csv, size_t rows, rb_warnings *warnings);

#endif
