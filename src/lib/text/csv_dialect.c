#include "text/csv_dialect.h"

#include "base/numbers.h"
#include "text/number.h"
#include "text/words.h"

#include <stdio.h>
#include <string.h>

#define MOST_HEADINGS 64 /* that are searched for a coordinate */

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
    size_t picks = csv->cells == RB_CELLS_PLACES ? RB_COUNT(csv->picked) : 2;
    for (size_t column = 0; column < picks; column++)
        if (cell == csv->picked[column])
            return column;
    return SIZE_MAX;
}

size_t rb_csv_numbers_in(const rb_csv_dialect *csv, rb_csv_line row)
{
    size_t width = rb_csv_count_cells(row, csv->separator).width;
    return width - rb_min(width, csv->margin);
}

bool rb_csv_has_word(const char *heading, const char *word)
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
        if (rb_csv_has_word(heading, units[i][0]))
            return units[i][1];
    return strchr(heading, '%') ? "%" : NULL;
}

/* Notes the angle or length that a heading such as "azimuth (deg)" names. */
static void read_measure(const char *heading, rb_csv_dialect *csv)
{
    static const struct {
        const char *word;
        rb_unit unit;
        double size;
    } measures[] = {{"deg", RB_UNIT_DEGREES, 1},
                    {"degrees", RB_UNIT_DEGREES, 1},
                    {"°", RB_UNIT_DEGREES, 1},
                    {"rad", RB_UNIT_DEGREES, 180 / RB_PI},
                    {"radians", RB_UNIT_DEGREES, 180 / RB_PI},
                    {"turns", RB_UNIT_DEGREES, 360},
                    {"m", RB_UNIT_METRES, 1},
                    {"metres", RB_UNIT_METRES, 1},
                    {"meters", RB_UNIT_METRES, 1},
                    {"cm", RB_UNIT_METRES, 0.01},
                    {"mm", RB_UNIT_METRES, 0.001}};
    for (size_t i = 0; i < RB_COUNT(measures); i++) {
        if (rb_csv_has_word(heading, measures[i].word)) {
            csv->measure = measures[i].unit;
            csv->measure_size = measures[i].size;
        }
    }
}

/* Such as "s", "(ms)" or "[%]". */
static bool is_unit(const char *cell)
{
    static const char *const units[] = {
        "s",       "sec",    "seconds", "ms",      "milliseconds", "us",  "µs",   "min",
        "minutes", "%",      "percent", "samples", "frames",       "deg", "°",    "degrees",
        "m",       "metres", "meters",  "hz",      "khz",          "db",  "dbfs", "dbspl",
        "rad",     "turns",  "cm",      "mm",      "radians",      NULL};
    char bare[RB_CSV_CELL] = "";
    cell += strspn(cell, "([");
    memcpy(bare, cell, strcspn(cell, ")]"));
    return rb_find_word(bare, units) >= 0;
}

/* Among taps, a row of nothing but dashes is one of missing numbers. */
static bool is_unit_row(rb_csv_line row, rb_cells cells)
{
    static const char *const unitless[] = {"",    "-",     "[-]",   "(-)",      "1",     "[1]",
                                           "(1)", "0-1",   "0..1",  "(0-1)",    "[0-1]", "none",
                                           "n/a", "share", "ratio", "fraction", NULL};
    char separator = find_separator(&row);
    char cell[RB_CSV_CELL];
    bool has_unit = false;
    for (size_t i = 0; rb_csv_next_cell(&row, separator, cell); i++) {
        /* "1 s" is a time. */
        if ((!is_unit(cell) && rb_find_word(cell, unitless) < 0) || (i == 0 && *cell == '1'))
            return false;
        has_unit |=
            is_unit(cell) || (*cell == '-' && cells != RB_CELLS_REAL && cells != RB_CELLS_COMPLEX);
    }
    return has_unit;
}

static void copy_cell(rb_csv_line row, char separator, size_t index, char cell[RB_CSV_CELL])
{
    for (size_t i = 0; i <= index; i++) {
        if (!row.start || !rb_csv_next_cell(&row, separator, cell)) {
            *cell = '\0';
            return;
        }
    }
}

void rb_csv_heading(const rb_csv_dialect *csv, size_t cell, char heading[2 * RB_CSV_CELL])
{
    char name[RB_CSV_CELL];
    char unit[RB_CSV_CELL];
    copy_cell(csv->header, csv->separator, cell, name);
    copy_cell(csv->unit_row, csv->separator, cell, unit);
    snprintf(heading, (size_t)2 * RB_CSV_CELL, "%s%s%s", name, *name && *unit ? " " : "", unit);
    rb_lower_all(heading);
}

bool rb_csv_is_note(const char *cell)
{
    double number = 0;
    return !is_unit(cell) && rb_parse_number(cell, RB_UNIT_SHARE, &number) != RB_NUMBER_OK;
}

static void read_point_units(rb_csv_line header, rb_csv_dialect *csv)
{
    bool of_position = false;
    char cell[RB_CSV_CELL];
    for (size_t i = 0; rb_csv_next_cell(&header, csv->separator, cell); i++) {
        rb_lower_all(cell);
        const char *unit = unit_in(cell);
        /* Between spaces, a unit in a header is a cell of its own, after its name. */
        if (csv->separator == ' ' && header.number != csv->unit_row.number) {
            of_position = i == csv->picked[1] || (of_position && i != csv->picked[0]);
            if (unit)
                csv->units[of_position] = unit;
        } else {
            of_position = rb_csv_column_of(csv, i) == 1;
            if (unit && rb_csv_column_of(csv, i) < 2)
                csv->units[of_position] = unit;
        }
        /* No time is an angle or a length, so between spaces it needs no name before it. */
        if (of_position || (csv->separator == ' ' && csv->columns == 2))
            read_measure(cell, csv);
    }
    if (csv->units[1] && *csv->units[1] != '%')
        csv->units[1] = NULL;
}

static void read_point_headings(rb_csv_line header, rb_csv_dialect *csv)
{
    csv->picked[0] = csv->picked[1] = SIZE_MAX;
    char cell[RB_CSV_CELL];
    rb_csv_line rest = header;
    for (size_t i = 0; rb_csv_next_cell(&rest, csv->separator, cell); i++) {
        rb_lower_all(cell);
        bool is_time = rb_csv_has_word(cell, "ms") || strstr(cell, "millis") ||
                       strstr(cell, "time") || strstr(cell, "sec") || rb_csv_has_word(cell, "t");
        bool is_position =
            strstr(cell, "pos") || rb_csv_has_word(cell, "p") || rb_csv_has_word(cell, "value");
        if (is_time && csv->picked[0] == SIZE_MAX)
            csv->picked[0] = i;
        else if (is_position && csv->picked[1] == SIZE_MAX)
            csv->picked[1] = i;
    }
    /* Of two columns, one that is named tells what the other is. */
    if (csv->headings == 2 && csv->margin == 0 && csv->separator != ' ' && csv->picked[0] == 1)
        csv->picked[1] = 0;
    /* Between spaces, a heading of two words would be counted as two. */
    csv->by_name = csv->picked[0] != SIZE_MAX && csv->picked[1] != SIZE_MAX &&
                   (csv->separator != ' ' || csv->picked[0] + csv->picked[1] == 1);
}

static void find_point_columns(rb_csv_dialect *csv)
{
    /* Editors write a label after each point, or after some. */
    char third[RB_CSV_CELL];
    copy_cell(csv->first, csv->separator, 2, third);
    csv->has_notes = csv->margin == 0 && (csv->columns == 2 || (*third && rb_csv_is_note(third)));
    if (csv->has_notes)
        csv->columns = 2;
    if (csv->headings >= csv->margin + csv->columns) {
        read_point_headings(csv->header, csv);
        read_point_units(csv->header, csv);
    }
    if (csv->unit_row.start)
        read_point_units(csv->unit_row, csv);
    if (csv->by_name)
        csv->columns = 2;
    csv->has_notes &= !csv->by_name || csv->picked[0] + csv->picked[1] == 1;
}

void rb_csv_pick_points(rb_csv_dialect *csv, size_t time_cell, size_t position_cell)
{
    csv->picked[0] = time_cell;
    csv->picked[1] = position_cell;
    csv->by_name = true;
    csv->has_notes = false;
    csv->columns = 2;
    csv->measure = RB_UNIT_NONE;
    char heading[2 * RB_CSV_CELL];
    rb_csv_heading(csv, time_cell, heading);
    csv->units[0] = unit_in(heading);
    rb_csv_heading(csv, position_cell, heading);
    const char *unit = unit_in(heading);
    csv->units[1] = unit && *unit == '%' ? unit : NULL;
    read_measure(heading, csv);
}

/* Such as "y (m)" or "source_y". */
static size_t find_heading(const rb_csv_dialect *csv, const char *word)
{
    char heading[2 * RB_CSV_CELL];
    for (size_t cell = 0; cell < rb_min(csv->headings, MOST_HEADINGS); cell++) {
        rb_csv_heading(csv, cell, heading);
        if (rb_csv_has_word(heading, word))
            return cell;
    }
    return SIZE_MAX;
}

static void find_place_columns(rb_csv_dialect *csv)
{
    static const char *const axes[] = {"x", "y", "z"};
    size_t width = csv->margin + csv->columns;
    if (csv->header.number == csv->first.number ||
        (csv->separator == ' ' ? csv->headings != width : csv->headings < width))
        return;
    for (size_t k = 0; k < RB_COUNT(axes); k++) {
        csv->picked[k] = find_heading(csv, axes[k]);
        if (csv->picked[k] != SIZE_MAX) {
            csv->by_name = true;
            csv->columns = k + 1;
        }
    }
}

static bool find_first_row(const char *text, rb_csv_dialect *csv, rowband_error *error)
{
    rb_csv_line row = {.next = text};
    while (rb_csv_next_line(&row)) {
        if (csv->header.start && is_unit_row(row, csv->cells)) {
            csv->unit_row = row;
        } else if (rb_csv_starts_like_number(row.start)) {
            csv->first = row;
            return true;
        } else {
            csv->header = row;
            csv->unit_row = (rb_csv_line){0};
        }
    }
    return rb_fail(
        error, ROWBAND_ERROR_INVALID,
        "no line starts with a number; expected rows of numbers, with no column of names");
}

bool rb_csv_find_dialect(const char *text, rb_csv_dialect *csv, rowband_error *error)
{
    if (!find_first_row(text, csv, error))
        return false;
    if (!csv->separator)
        csv->separator = find_separator(&csv->first);
    rb_csv_census numbers = rb_csv_count_cells(csv->first, csv->separator);
    csv->margin = numbers.margin;
    /* Under a title, the units are the only header. */
    if (csv->unit_row.start &&
        rb_csv_count_cells(csv->header, csv->separator).width < numbers.width) {
        csv->header = csv->unit_row;
        csv->unit_row = (rb_csv_line){0};
    }
    if (csv->header.start) {
        rb_csv_census names = rb_csv_count_cells(csv->header, csv->separator);
        csv->headings = names.width;
        bool fits = names.width == numbers.width;
        if (fits && csv->separator != ' ' && rb_csv_has_number(csv->header, csv->separator) &&
            names.margin == numbers.margin && !is_unit_row(csv->header, csv->cells))
            csv->first =
                csv->header; /* a row with a slip in it, which must not vanish as a header */
        /* Pandas and R write row names under an empty heading. */
        csv->has_labels = fits && names.margin == 1 && numbers.margin == 0;
        csv->margin += csv->has_labels;
    }
    csv->columns = numbers.width - csv->margin;
    if (csv->cells == RB_CELLS_POINTS)
        find_point_columns(csv);
    if (csv->cells == RB_CELLS_PLACES)
        find_place_columns(csv);
    return true;
}
