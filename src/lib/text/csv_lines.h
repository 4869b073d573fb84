/* Cutting CSV text into lines and cells. */
#ifndef RB_TEXT_CSV_LINES_H
#define RB_TEXT_CSV_LINES_H

#include <stdbool.h>
#include <stddef.h>

#define RB_CSV_CELL 128 /* bytes */

/* A line that holds something, less any comment. */
typedef struct rb_csv_line {
    const char *start, *end;
    const char *next;
    size_t number;
    size_t blank_above; /* the number of a blank line since the last row, or 0 */
    bool blank_is_cell; /* that line is "", as a program writes an empty cell */
} rb_csv_line;

/* Moves on from row->next. False at the end of the text. */
bool rb_csv_next_line(rb_csv_line *row);

/* Copies the next cell, without quotes or the blanks around it. False at the end of the line. */
bool rb_csv_next_cell(rb_csv_line *row, char separator, char cell[RB_CSV_CELL]);

/* True for what stands where a number should, too, so that it is reported and not passed over. */
bool rb_csv_starts_like_number(const char *text);
bool rb_csv_has_number(rb_csv_line row, char separator);

typedef struct rb_csv_census {
    size_t margin; /* empty cells at the start */
    size_t width;  /* cells up to the last that is not empty */
} rb_csv_census;

rb_csv_census rb_csv_count_cells(rb_csv_line row, char separator);

#endif
