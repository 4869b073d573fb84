#include "text/csv.h"

#include "base/numbers.h"
#include "text/number.h"
#include "text/words.h"

#include <stdio.h>
#include <string.h>

/* What the cells so far tell of the meaning of a comma inside one. */
typedef struct commas {
    size_t first_line; /* 0 if there has been none */
    bool has_point, surely_decimal;
} commas;

/* Lines like "0,5" and "0,025" are two columns to us, and one to a German spreadsheet. */
static bool check_not_one_column(const rb_csv_dialect *csv, rowband_error *error)
{
    if (csv->separator != ',' || csv->columns != 2 || csv->margin > 0 ||
        csv->cells == RB_CELLS_POINTS)
        return true;
    bool all_below_one = true;
    bool padded = false;
    rb_csv_line row = csv->first;
    do {
        const char *whole = row.start + (*row.start == '-');
        const char *comma = whole + strspn(whole, "0123456789");
        if (comma == row.end) {
            padded = true;
            continue;
        }
        if (*comma != ',' || !rb_is_digit(comma[1]) ||
            comma + 1 + strspn(comma + 1, "0123456789eE-") != row.end)
            return true;
        all_below_one &= *whole == '0';
        padded |=
            (comma[1] == '0' && rb_is_digit(comma[2])) || (whole > row.start && *whole == '0');
    } while (rb_csv_next_line(&row));
    if (!all_below_one && !padded)
        return true;
    return rb_fail(error, ROWBAND_ERROR_INVALID,
                   "line %zu: this could be one column with decimal commas, or two columns; write "
                   "decimal points, or put a space after each comma",
                   csv->first.number);
}

static void accept_decimal_comma(char *cell, size_t line_number, const rb_csv_dialect *csv,
                                 commas *seen)
{
    seen->has_point |= strchr(cell, '.') != NULL;
    for (char *comma = strchr(cell, ','); comma; comma = strchr(comma, ',')) {
        bool could_group = strspn(comma + 1, "0123456789") == 3 && cell[strspn(cell, "+-")] != '0';
        seen->surely_decimal |= csv->separator == ';' || !could_group;
        if (seen->first_line == 0)
            seen->first_line = line_number;
        *comma = '.';
    }
}

static bool check_commas(const commas *seen, rowband_error *error)
{
    if (seen->first_line == 0 || (seen->surely_decimal && !seen->has_point))
        return true;
    return rb_fail(error, ROWBAND_ERROR_INVALID,
                   "line %zu: a comma in a number could be a decimal comma or a thousands "
                   "separator here; write numbers like 0.5 and 1000",
                   seen->first_line);
}

static bool read_cell(const rb_csv_dialect *csv, const char *cell, size_t index, rb_table *table,
                      rowband_error *error)
{
    if (*cell == '\0')
        return rb_fail(error, ROWBAND_ERROR_INVALID, "the cell is empty; write 0 for zero");
    const char *unit = csv->columns == 2 ? csv->units[index % 2] : NULL;
    double bare = 0;
    if (!unit || rb_parse_number(cell, RB_UNIT_NONE, &bare) != RB_NUMBER_OK)
        return rb_table_parse_cell(table, index, cell, csv->cells, error);
    if (strcmp(unit, RB_CSV_FRAMES) == 0)
        return rb_fail(error, ROWBAND_ERROR_INVALID,
                       "the header counts time in samples or frames; divide by their rate, and "
                       "head the column 'time'");
    char with_unit[2 * RB_CSV_CELL];
    snprintf(with_unit, sizeof with_unit, "%s %s", cell, unit);
    return rb_table_parse_cell(table, index, with_unit, csv->cells, error);
}

static bool ends_in_note(const rb_csv_dialect *csv, rb_csv_line row)
{
    char cell[RB_CSV_CELL] = "";
    for (int i = 0; i < 3; i++)
        if (!rb_csv_next_cell(&row, csv->separator, cell))
            return false;
    return *cell && rb_csv_is_note(cell);
}

static bool has_picked_cells(const rb_csv_dialect *csv, size_t width)
{
    for (size_t column = 0; column < csv->columns; column++)
        if (csv->picked[column] != SIZE_MAX && csv->picked[column] >= width)
            return false;
    return true;
}

static bool check_width(const rb_csv_dialect *csv, const rb_csv_line *row, rowband_error *error)
{
    if (csv->has_notes && ends_in_note(csv, *row))
        return true;
    rb_csv_census count = rb_csv_count_cells(*row, csv->separator);
    if (csv->by_name)
        return (has_picked_cells(csv, count.width) && count.width <= csv->headings) ||
               rb_fail(error, ROWBAND_ERROR_INVALID, "line %zu has %zu cell%s, but %s has %zu",
                       row->number, count.width, count.width == 1 ? "" : "s",
                       csv->header.start ? "the header" : "the first", csv->headings);
    if (count.margin < csv->margin && !csv->has_labels)
        return rb_fail(error, ROWBAND_ERROR_INVALID,
                       "line %zu starts with an empty cell, and line %zu does not; write 0 for "
                       "zero, and save the table without an index column",
                       csv->first.number, row->number);
    return count.width == csv->margin + csv->columns ||
           rb_fail(error, ROWBAND_ERROR_INVALID,
                   "line %zu has %zu cell%s, but line %zu has %zu; every row must be as long",
                   row->number, count.width, count.width == 1 ? "" : "s", csv->first.number,
                   csv->margin + csv->columns);
}

/* `next` is the table's cell for the row's first column, and moves on past its last. */
static bool read_row(const rb_csv_dialect *csv, rb_csv_line row, size_t *next, rb_table *table,
                     commas *seen, rowband_error *error)
{
    if (!csv->flows && !check_width(csv, &row, error))
        return false;
    size_t columns = csv->flows ? rb_csv_numbers_in(csv, row) : csv->columns;
    char cell[RB_CSV_CELL];
    for (size_t i = 0; rb_csv_next_cell(&row, csv->separator, cell); i++) {
        size_t column = rb_csv_column_of(csv, i);
        if (column >= columns)
            continue;
        accept_decimal_comma(cell, row.number, csv, seen);
        if (seen->has_point && !check_commas(seen, error))
            return false;
        if (!read_cell(csv, cell, *next + column, table, error))
            return rb_fail(error, error->status, "line %zu, column %zu: %s", row.number, i + 1,
                           error->message);
    }
    *next += columns;
    return true;
}

static bool read_rows(const rb_csv_dialect *csv, rb_table *table, rowband_error *error)
{
    commas seen = {0};
    rb_csv_line row = csv->first;
    size_t next = 0;
    table->unit = csv->measure;
    table->unit_size = csv->measure_size;
    do {
        if (!read_row(csv, row, &next, table, &seen, error))
            return false;
    } while (rb_csv_next_line(&row));
    return check_commas(&seen, error);
}

static bool measure(const rb_csv_dialect *csv, rb_table *size, rowband_error *error)
{
    size_t rows = 0;
    rb_csv_line row = csv->first;
    do
        rows += csv->flows ? rb_csv_numbers_in(csv, row) : 1;
    while (rb_csv_next_line(&row));
    return rb_table_set_size(size, rows, csv->flows ? 1 : csv->columns, error);
}

bool rb_csv_measure(const char *text, rb_cells cells, rb_table *size, rowband_error *error)
{
    rb_csv_dialect csv = {.cells = cells};
    *size = (rb_table){0};
    return rb_csv_find_dialect(text, &csv, error) && measure(&csv, size, error);
}

bool rb_csv_read(const rb_csv_dialect *csv, rb_table *table, rowband_error *error)
{
    if (measure(csv, table, error) && check_not_one_column(csv, error) &&
        rb_table_init(table, table->rows, table->columns, error) && read_rows(csv, table, error))
        return true;
    rb_table_clear(table);
    return false;
}

bool rb_csv_parse(const char *text, rb_cells cells, rb_table *table, rb_warnings *warnings,
                  rowband_error *error)
{
    rb_csv_dialect csv = {.cells = cells};
    *table = (rb_table){0};
    if (!rb_csv_find_dialect(text, &csv, error) || !rb_csv_read(&csv, table, error))
        return false;
    rb_csv_warn_of_losses(&csv, table, warnings);
    rb_csv_warn_of_meaning(&csv, table, warnings);
    return true;
}
