/* What is doubtful about a CSV file that can be read. */
#include "base/numbers.h"
#include "text/csv_dialect.h"
#include "text/words.h"

#include <string.h>

static bool has_decimals(const rb_csv_line *row)
{
    for (const char *at = row->start; at < row->end; at++)
        if (*at == '.' && rb_is_digit(at[1]))
            return true;
    return false;
}

/* Among spaces, or in one column, "Room 2" is a header and "say 2" or "O.5" a slip. */
static void warn_of_header(const rb_csv_dialect *csv, rb_warnings *warnings)
{
    const rb_csv_line *header = &csv->header;
    if (header->start && csv->separator == ' ' && !csv->by_name &&
        csv->headings <= csv->columns + 1 &&
        (rb_csv_has_number(*header, ' ') || has_decimals(header)))
        rb_warn(
            warnings, "line %zu, '%.*s', was passed over as a header; start it with # if it is one",
            header->number, (int)rb_min((size_t)(header->end - header->start), 40), header->start);
}

/* Measuring programs put each tap's number or time before it. */
static void warn_of_index(const rb_csv_dialect *csv, rb_warnings *warnings)
{
    static const char *const names[] = {"index", "tap", "lag", "sample", "row",
                                        "time",  "n",   "k",   "t",      NULL};
    rb_csv_line header = csv->header;
    char cell[RB_CSV_CELL];
    if (csv->cells == RB_CELLS_POINTS || csv->by_name || csv->columns < 2 || csv->margin > 0 ||
        !header.start || !rb_csv_next_cell(&header, csv->separator, cell))
        return;
    cell[strcspn(cell, "([")] = '\0';
    const char *rest = cell;
    for (const char *const *name = names; *name; name++, rest = cell)
        if (rb_skip_word(&rest, *name) && *rb_skip_blanks(rest) == '\0' &&
            csv->headings == csv->columns)
            rb_warn(warnings,
                    "the column headed '%s' was read as numbers like the rest; remove it if it "
                    "only counts the rows",
                    *name);
}

/* In one column, an empty cell is a blank row. A file that is double-spaced throughout has none. */
static void warn_of_gap(const rb_csv_dialect *csv, size_t rows, rb_warnings *warnings)
{
    size_t gaps = 0;
    size_t first_gap = 0;
    for (rb_csv_line row = csv->first; csv->columns == 1 && rb_csv_next_line(&row);)
        if (row.blank_above && gaps++ == 0)
            first_gap = row.blank_above;
    bool lacks_first = csv->columns == 1 && csv->first.blank_above && csv->first.blank_is_cell;
    if (lacks_first || (gaps > 0 && (gaps < rows - 1 || rows == 2)))
        rb_warn(warnings,
                "line %zu is empty and was passed over, so the numbers below it move up; write 0 "
                "for zero, or remove the line",
                lacks_first ? csv->first.blank_above : first_gap);
}

static void warn_of_empty_column(const rb_csv_dialect *csv, rb_warnings *warnings)
{
    size_t cells = 1;
    for (const char *at = csv->first.start; at < csv->first.end; at++)
        cells += *at == csv->separator;
    size_t filled = csv->margin + csv->columns;
    if (csv->separator != ' ' && !csv->by_name && csv->headings > filled && csv->headings <= cells)
        rb_warn(warnings,
                "column %zu has a heading but no numbers, and was passed over; write 0 for zero, "
                "or remove it",
                filled + 1);
}

void rb_csv_warn_of_losses(const rb_csv_dialect *csv, const rb_table *table, rb_warnings *warnings)
{
    warn_of_header(csv, warnings);
    warn_of_gap(csv, table->rows, warnings);
    warn_of_empty_column(csv, warnings);
}

/* A sound editor's labels have a start, an end and a text, between tabs and with six decimals. */
static bool is_label_line(const rb_csv_line *row)
{
    const char *tab = memchr(row->start, '\t', (size_t)(row->end - row->start));
    if (!tab)
        return false;
    bool has_six_decimals = tab - row->start > 7 && (tab[-7] == '.' || tab[-7] == ',');
    return has_six_decimals || memchr(tab + 1, '\t', (size_t)(row->end - tab - 1));
}

static void warn_of_regions(const rb_csv_dialect *csv, const rb_table *table, rb_warnings *warnings)
{
    if (csv->cells != RB_CELLS_POINTS || csv->by_name || table->columns != 2 || table->percent)
        return;
    for (size_t row = 0; row < table->rows; row++)
        if (table->real[2 * row + 1] < table->real[2 * row])
            return;
    char second[2 * RB_CSV_CELL];
    rb_csv_heading(csv, csv->margin + 1, second);
    bool is_headed = rb_csv_has_word(second, "end") || rb_csv_has_word(second, "stop");
    if (is_headed || is_label_line(&csv->first))
        rb_warn(warnings, "these look like regions, with a start and an end, and each end was read "
                          "as a position; 'points' takes a time and a position, under the header "
                          "'time,position'");
}

static void warn_of_unused_places(const rb_csv_dialect *csv, rb_warnings *warnings)
{
    if (csv->cells != RB_CELLS_PLACES || !csv->by_name)
        return;
    for (size_t cell = csv->margin; cell < csv->headings; cell++) {
        if (rb_csv_column_of(csv, cell) != SIZE_MAX)
            continue;
        char heading[2 * RB_CSV_CELL];
        rb_csv_heading(csv, cell, heading);
        rb_warn(warnings, "the column '%.40s' is unused; only those headed x, y and z are read",
                heading);
        return;
    }
}

void rb_csv_warn_of_meaning(const rb_csv_dialect *csv, const rb_table *table, rb_warnings *warnings)
{
    warn_of_index(csv, warnings);
    warn_of_regions(csv, table, warnings);
    warn_of_unused_places(csv, warnings);
}
