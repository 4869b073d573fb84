/* A path: a CSV file with a column of times, and other columns that are known by their headings. */
#ifndef RB_TEXT_CSV_PATH_H
#define RB_TEXT_CSV_PATH_H

#include "base/warnings.h"
#include "text/table.h"

#define RB_MAX_HEADINGS 32

/* The first word of each heading but the time's, in lower case. Later ones are left out. */
typedef struct rb_headings {
    size_t count;
    char name[RB_MAX_HEADINGS][24];
} rb_headings;

bool rb_has_heading(const rb_headings *headings, const char *name);

/* Messages do not name the file. */
bool rb_csv_path_headings(const char *text, rb_headings *headings, rowband_error *error);

/* Reads the times and the column with one of those names, as RB_CELLS_POINTS. */
bool rb_csv_path_column(const char *text, const char *name, rb_table *table, rowband_error *error);

#endif
