#include "text/table.h"

#include "base/limits.h"
#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

bool rb_table_set_size(rb_table *table, size_t rows, size_t columns, rowband_error *error)
{
    *table = (rb_table){0};
    if (rows == 0 || columns == 0)
        return rb_fail(error, ROWBAND_ERROR_INVALID, "the table has no numbers");
    if (rows > RB_MAX_TAPS || columns > RB_MAX_COLUMNS || rows > RB_MAX_TABLE_CELLS / columns)
        return rb_fail(error, ROWBAND_ERROR_LIMIT,
                       "the table is %zu x %zu; the limits are %zu rows, %zu columns and %zu "
                       "numbers",
                       rows, columns, RB_MAX_TAPS, RB_MAX_COLUMNS, RB_MAX_TABLE_CELLS);
    table->rows = rows;
    table->columns = columns;
    return true;
}

bool rb_table_init(rb_table *table, size_t rows, size_t columns, rowband_error *error)
{
    if (!rb_table_set_size(table, rows, columns, error))
        return false;
    table->real = calloc(rows * columns, sizeof *table->real);
    return table->real || rb_fail_memory(error);
}

void rb_table_clear(rb_table *table)
{
    free(table->real);
    free(table->imaginary);
    free(table->percent);
    *table = (rb_table){0};
}

bool rb_table_set_imaginary(rb_table *table, size_t cell, double value, rowband_error *error)
{
    if (value == 0)
        return true;
    if (!table->imaginary)
        table->imaginary = calloc(table->rows * table->columns, sizeof *table->imaginary);
    if (!table->imaginary)
        return rb_fail_memory(error);
    table->imaginary[cell] = value;
    return true;
}

static bool mark_percent(rb_table *table, size_t cell, rowband_error *error)
{
    if (!table->percent)
        table->percent = calloc(table->rows * table->columns, sizeof *table->percent);
    if (!table->percent)
        return rb_fail_memory(error);
    table->percent[cell] = true;
    return true;
}

/* True if the position is an angle or a length, in the same measure as any before it. */
static bool parse_measure(rb_table *table, size_t cell, const char *text)
{
    static const rb_unit measures[] = {RB_UNIT_DEGREES, RB_UNIT_METRES};
    double value = 0;
    if (rb_parse_number(text, RB_UNIT_NONE, &value) != RB_NUMBER_UNIT)
        return false;
    for (size_t i = 0; i < RB_COUNT(measures); i++) {
        if (rb_parse_number(text, measures[i], &value) != RB_NUMBER_OK)
            continue;
        if (table->unit == RB_UNIT_NONE) {
            table->unit = measures[i];
            table->unit_size = 1;
        }
        table->real[cell] = value / table->unit_size;
        return table->unit == measures[i];
    }
    return false;
}

bool rb_table_parse_cell(rb_table *table, size_t cell, const char *text, rb_cells cells,
                         rowband_error *error)
{
    bool percent = cells == RB_CELLS_POINTS && strchr(text, '%');
    bool is_time = cells == RB_CELLS_POINTS && cell % table->columns == 0;
    if (cells == RB_CELLS_POINTS && !is_time && parse_measure(table, cell, text))
        return true;
    rb_unit unit = is_time ? RB_UNIT_SECONDS : table->unit;
    if (percent)
        unit = RB_UNIT_SHARE;
    if (cells == RB_CELLS_CURVE)
        unit = cell % 2 ? RB_UNIT_DB : RB_UNIT_HERTZ;
    double value[2] = {0, 0};
    bool has_units = cells == RB_CELLS_POINTS || cells == RB_CELLS_CURVE;
    rb_number_fault fault =
        has_units ? rb_parse_number(text, unit, value) : rb_parse_complex(text, value);
    if (fault != RB_NUMBER_OK)
        return rb_fail(error, ROWBAND_ERROR_INVALID, "'%.60s' %s", text,
                       rb_number_fault_text(fault, unit));
    if (value[1] != 0 && cells != RB_CELLS_COMPLEX)
        return rb_fail(error, ROWBAND_ERROR_INVALID, "'%.60s' is complex; expected a real number",
                       text);
    table->real[cell] = value[0];
    return percent ? mark_percent(table, cell, error)
                   : rb_table_set_imaginary(table, cell, value[1], error);
}
