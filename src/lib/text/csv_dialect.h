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
    bool flows; /* the lines may be of any length, and all their cells make one column */

    /* Points and curves are two cells of each line, which may have up to `headings` in all. Places
     * are up to three, and a coordinate that has no cell is SIZE_MAX. */
    bool by_name;
    size_t headings, picked[3];
    bool has_notes; /* any text may follow the two */

    const char *units[2]; /* of bare numbers in two columns; NULL if the header gives none */
    rb_unit measure;      /* of points' positions, as in rb_table */
    double measure_size;
    rb_csv_line header;   /* the line above the numbers, if there is one */
    rb_csv_line unit_row; /* a line of nothing but units between those, if there is one */
    rb_csv_line first;    /* of the numbers */
} rb_csv_dialect;

/* `csv` comes zeroed but for its `cells`, and its `separator` if that is known. */
bool rb_csv_find_dialect(const char *text, rb_csv_dialect *csv, rowband_error *error);

/* Has two cells of each line read as points, in the units that their headings give. */
void rb_csv_pick_points(rb_csv_dialect *csv, size_t time_cell, size_t position_cell);

/* The table's column for a line's cell; past the last if it has none. */
size_t rb_csv_column_of(const rb_csv_dialect *csv, size_t cell);

/* The cells of a line from the margin to the last that is not empty. */
size_t rb_csv_numbers_in(const rb_csv_dialect *csv, rb_csv_line row);

/* A column's heading and then its unit from the row below, in lower case; "" if it has neither. */
void rb_csv_heading(const rb_csv_dialect *csv, size_t cell, char heading[2 * RB_CSV_CELL]);

/* Whether a heading has this word, and not only as a part of a longer one. */
bool rb_csv_has_word(const char *heading, const char *word);

/* Whether a cell after a point can be a label, and not more of its number. */
bool rb_csv_is_note(const char *cell);

/* Warns wherever reading the file this way may lose a number, or gain one. */
void rb_csv_warn_of_losses(const rb_csv_dialect *csv, const rb_table *table, rb_warnings *warnings);

/* Warns of columns that seem to hold something other than taps or points. */
void rb_csv_warn_of_meaning(const rb_csv_dialect *csv, const rb_table *table,
                            rb_warnings *warnings);

#endif
