#include "text/csv_dialect.h"

#include "base/numbers.h"
#include "text/words.h"

#include <string.h>

/* Commas come last, since with any other separator they may be decimal. */
static char find_separator(const rb_csv_line *row)
{
    const char *start = rb_skip_blanks(row->start);
    const char *end = row->end;
    while (end > start && (end[-1] == ' ' || end[-1] == '\t'))
        end--;
    for (const char *candidate = ";|\t,"; *candidate; candidate++) {
        const char *found = memchr(start, *candidate, (size_t)(end - start));
        bool only_pads = found && *found == '\t' && found[-1] == ',';
        if (found && !only_pads)
            return *candidate;
    }
    return ' ';
}

size_t rb_csv_column_of(const rb_csv_dialect *csv, size_t cell)
{
    if (!csv->by_name)
        return cell < csv->margin ? SIZE_MAX : cell - csv->margin;
    if (cell == csv->time_cell)
        return 0;
    return cell == csv->position_cell ? 1 : SIZE_MAX;
}

static bool has_word(const char *heading, const char *word)
{
    size_t length = strlen(word);
    for (const char *at = strstr(heading, word); at; at = strstr(at + 1, word))
        if ((at == heading || !rb_is_letter(at[-1])) && !rb_is_letter(at[length]))
            return true;
    return false;
}

/* The unit that a heading such as "time (ms)" gives to bare numbers, or NULL. */
static const char *unit_in(const char *heading)
{
    static const char *const units[][2] = {{"ms", "ms"},
                                           {"msec", "ms"},
                                           {"millis", "ms"},
                                           {"milliseconds", "ms"},
                                           {"us", "us"},
                                           {"µs", "us"},
                                           {"microseconds", "us"},
                                           {"min", "min"},
                                           {"minutes", "min"},
                                           {"percent", "%"},
                                           {"sample", RB_CSV_FRAMES},
                                           {"samples", RB_CSV_FRAMES},
                                           {"frame", RB_CSV_FRAMES},
                                           {"frames", RB_CSV_FRAMES}};
    for (size_t i = 0; i < RB_COUNT(units); i++)
        if (has_word(heading, units[i][0]))
            return units[i][1];
    return strchr(heading, '%') ? "%" : NULL;
}

static void read_point_units(rb_csv_line header, rb_csv_dialect *csv)
{
    bool of_position = false;
    char cell[RB_CSV_CELL];
    for (size_t i = 0; rb_csv_next_cell(&header, csv->separator, cell); i++) {
        rb_lower_all(cell);
        const char *unit = unit_in(cell);
        /* Between spaces, a unit is a cell of its own, after its name. */
        if (csv->separator == ' ') {
            of_position = i == csv->position_cell || (of_position && i != csv->time_cell);
            if (unit)
                csv->units[of_position] = unit;
        } else if (rb_csv_column_of(csv, i) < 2) {
            csv->units[rb_csv_column_of(csv, i)] = unit;
        }
    }
    if (csv->units[1] && *csv->units[1] != '%')
        csv->units[1] = NULL;
}

static void read_point_headings(rb_csv_line header, rb_csv_dialect *csv)
{
    csv->time_cell = csv->position_cell = SIZE_MAX;
    char cell[RB_CSV_CELL];
    rb_csv_line rest = header;
    for (size_t i = 0; rb_csv_next_cell(&rest, csv->separator, cell); i++) {
        rb_lower_all(cell);
        bool is_time = has_word(cell, "ms") || strstr(cell, "millis") || strstr(cell, "time") ||
                       strstr(cell, "sec") || has_word(cell, "t");
        bool is_position = strstr(cell, "pos") || has_word(cell, "p") || has_word(cell, "value");
        if (is_time && csv->time_cell == SIZE_MAX)
            csv->time_cell = i;
        else if (is_position && csv->position_cell == SIZE_MAX)
            csv->position_cell = i;
    }
    /* Of two columns, one that is named tells what the other is. */
    if (csv->headings == 2 && csv->margin == 0 && csv->separator != ' ' && csv->time_cell == 1)
        csv->position_cell = 0;
    /* Between spaces, a heading of two words would be counted as two. */
    csv->by_name = csv->time_cell != SIZE_MAX && csv->position_cell != SIZE_MAX &&
                   (csv->separator != ' ' || csv->time_cell + csv->position_cell == 1);
    read_point_units(header, csv);
}

bool rb_csv_find_dialect(const char *text, rb_csv_dialect *csv, rowband_error *error)
{
    rb_csv_line row = {.next = text};
    rb_csv_line header = {0};
    for (;; header = row) {
        if (!rb_csv_next_line(&row))
            return rb_fail(error, ROWBAND_ERROR_INVALID,
                           "no line starts with a number; expected rows of numbers, with no "
                           "column of names");
        if (rb_csv_starts_like_number(row.start))
            break;
    }
    csv->header = header;
    csv->first = row;
    csv->separator = find_separator(&row);
    rb_csv_census numbers = rb_csv_count_cells(row, csv->separator);
    csv->margin = numbers.margin;
    if (header.start) {
        rb_csv_census names = rb_csv_count_cells(header, csv->separator);
        csv->headings = names.width;
        bool fits = names.width == numbers.width;
        if (fits && csv->separator != ' ' && rb_csv_has_number(header, csv->separator) &&
            names.margin == numbers.margin)
            csv->first = header; /* a row with a slip in it, which must not vanish as a header */
        /* Pandas and R write row names under an empty heading. */
        csv->has_labels = fits && names.margin == 1 && numbers.margin == 0;
        csv->margin += csv->has_labels;
        if (csv->cells == RB_CELLS_POINTS && names.width >= numbers.width)
            read_point_headings(header, csv);
    }
    csv->columns = csv->by_name ? 2 : numbers.width - csv->margin;
    return true;
}
