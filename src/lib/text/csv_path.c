#include "text/csv_path.h"

#include "text/csv.h"
#include "text/words.h"

#include <stdio.h>
#include <string.h>

#define NAME_SIZE sizeof((rb_headings *)NULL)->name[0]

bool rb_has_heading(const rb_headings *headings, const char *name)
{
    for (size_t i = 0; i < headings->count; i++)
        if (strcmp(headings->name[i], name) == 0)
            return true;
    return false;
}

static void name_of(const rb_csv_dialect *csv, size_t cell, char name[NAME_SIZE])
{
    char heading[2 * RB_CSV_CELL];
    rb_csv_heading(csv, cell, heading);
    int length = 0;
    while (rb_is_letter(heading[length]) || rb_is_digit(heading[length]))
        length++;
    snprintf(name, NAME_SIZE, "%.*s", length, heading);
}

static bool find_layout(const char *text, rb_csv_dialect *csv, rowband_error *error)
{
    *csv = (rb_csv_dialect){.cells = RB_CELLS_POINTS};
    if (!rb_csv_find_dialect(text, csv, error))
        return false;
    size_t width = rb_csv_count_cells(csv->first, csv->separator).width;
    if (csv->headings < width || csv->header.number == csv->first.number)
        return rb_fail(error, ROWBAND_ERROR_INVALID,
                       "a path starts with a heading for each column, such as "
                       "time,azimuth,elevation");
    if (csv->separator == ' ' && csv->headings > width)
        return rb_fail(error, ROWBAND_ERROR_INVALID,
                       "line %zu has more words than there are columns; put commas between the "
                       "columns, or write each heading as one word",
                       csv->header.number);
    return csv->picked[0] != SIZE_MAX ||
           rb_fail(error, ROWBAND_ERROR_INVALID, "line %zu has no heading 'time'; a path needs one",
                   csv->header.number);
}

bool rb_csv_path_headings(const char *text, rb_headings *headings, rowband_error *error)
{
    rb_csv_dialect csv;
    *headings = (rb_headings){0};
    if (!find_layout(text, &csv, error))
        return false;
    for (size_t cell = 0; cell < csv.headings && cell < RB_MAX_HEADINGS; cell++) {
        char *name = headings->name[headings->count];
        name_of(&csv, cell, name);
        if (cell == csv.picked[0] || *name == '\0')
            continue;
        if (rb_has_heading(headings, name))
            return rb_fail(error, ROWBAND_ERROR_INVALID,
                           "line %zu has two headings '%s'; rename one", csv.header.number, name);
        headings->count++;
    }
    return true;
}

bool rb_csv_path_column(const char *text, const char *name, rb_table *table, rowband_error *error)
{
    rb_csv_dialect csv;
    *table = (rb_table){0};
    if (!find_layout(text, &csv, error))
        return false;
    for (size_t cell = 0; cell < csv.headings && cell < RB_MAX_HEADINGS; cell++) {
        char found[NAME_SIZE];
        name_of(&csv, cell, found);
        if (cell != csv.picked[0] && strcmp(found, name) == 0) {
            rb_csv_pick_points(&csv, csv.picked[0], cell);
            return rb_csv_read(&csv, table, error);
        }
    }
    return rb_fail(error, ROWBAND_ERROR_INVALID, "there is no heading '%s'", name);
}
