#include "preset/sources.h"

#include "base/numbers.h"
#include "preset/document.h"
#include "preset/message.h"
#include "preset/mistakes.h"

#include <string.h>

bool rb_check_bank_budget(const rb_reader *reader, const rb_node *node, size_t bytes)
{
    return bytes <= reader->bank_budget ||
           rb_fail_at(reader->error, ROWBAND_ERROR_LIMIT, node->mark,
                      "the masks of all the stages together are past the limit of %zu MB; use "
                      "fewer taps or columns",
                      RB_MAX_BANK_BYTES >> 20);
}

rb_bank *rb_source_bank_new(const rb_reader *reader, const rb_node *node, size_t taps,
                            size_t columns)
{
    /* A bank that is too large by itself gets the fuller message of rb_bank_new(). */
    size_t bytes = taps * columns * sizeof(float);
    if (bytes <= RB_MAX_BANK_BYTES && !rb_check_bank_budget(reader, node, bytes))
        return NULL;
    rb_bank *bank = rb_bank_new(taps, columns, 1, taps, reader->error);
    if (!bank)
        rb_node_locate(reader, node);
    return bank;
}

rb_bank *rb_keep_if_usable(const rb_reader *reader, const rb_node *node, rb_bank *bank)
{
    for (size_t column = 0; bank && column < bank->columns; column++) {
        for (size_t tap = 0; tap < bank->taps; tap++) {
            if (rb_is_usable_tap(rb_bank_row(bank, column, 0)[tap]))
                continue;
            rb_fail_at(reader->error, ROWBAND_ERROR_LIMIT, node->mark,
                       "tap %zu of column %zu is past the limit of %g; 1 is unit gain", tap, column,
                       RB_MAX_TAP_VALUE);
            rb_bank_free(bank);
            return NULL;
        }
    }
    return bank;
}

rb_bank *rb_copy_given_bank(const rb_bank *bank, rowband_error *error)
{
    rb_bank *copy = rb_bank_new(bank->taps, bank->columns, bank->channels, bank->taps, error);
    for (size_t column = 0; copy && column < bank->columns; column++)
        for (size_t channel = 0; channel < bank->channels; channel++)
            memcpy(rb_bank_row(copy, column, channel), rb_bank_row(bank, column, channel),
                   bank->taps * sizeof(float));
    return copy;
}

rb_bank *rb_read_matrix(const rb_reader *reader, const rb_node *node)
{
    const rb_bank *given = reader->preset->bank;
    if (node == reader->preset->bank_node)
        return given->borrowed ? rb_bank_borrow(given->values, given->taps, given->columns,
                                                given->channels, reader->error)
                               : rb_copy_given_bank(given, reader->error);
    rb_table table;
    if (!rb_read_table(reader, node, RB_CELLS_REAL, &table))
        return NULL;
    rb_warn_of_false_matrix(reader, node, &table);
    rb_bank *bank = rb_source_bank_new(reader, node, table.rows, table.columns);
    for (size_t tap = 0; bank && tap < table.rows; tap++)
        for (size_t column = 0; column < table.columns; column++)
            rb_bank_row(bank, column, 0)[tap] = (float)table.real[tap * table.columns + column];
    rb_table_clear(&table);
    return rb_keep_if_usable(reader, node, bank);
}

bool rb_measure_vector(const rb_reader *reader, const rb_node *node, rb_cells cells, size_t *length)
{
    rb_table size;
    if (!rb_measure_table(reader, node, cells, &size))
        return false;
    *length = size.rows * size.columns;
    return size.rows == 1 || size.columns == 1 ||
           rb_node_fail(reader, node, "expected one row or one column, not a table of %zu x %zu",
                        size.rows, size.columns);
}

bool rb_read_measured_table(const rb_reader *reader, const rb_node *node, rb_cells cells,
                            size_t count, rb_table *table)
{
    if (!rb_read_table(reader, node, cells, table))
        return false;
    if (table->rows * table->columns == count)
        return true;
    rb_table_clear(table);
    return rb_node_fail(reader, node, "the file changed while it was being read; try again");
}

/* Raises `taps` to the term's. `columns` is 0 until the first term sets it. */
static bool measure_term(const rb_reader *reader, const rb_node *node, size_t *taps,
                         size_t *columns)
{
    static const char *const keys[] = {"mask", "gain", NULL};
    const rb_node *mask = rb_node_get(node, "mask");
    const rb_node *gain = rb_node_get(node, "gain");
    if (node->kind == RB_NODE_MAP && !rb_check_keys(reader, node, keys, NULL))
        return false;
    if (!mask || !gain)
        return rb_node_fail(reader, node,
                            "a term needs a mask and a gain, as in {mask: [1, 0.5], gain: [0, 1]}");
    size_t mask_length = 0;
    size_t gain_length = 0;
    if (!rb_measure_vector(reader, mask, RB_CELLS_REAL, &mask_length) ||
        !rb_measure_vector(reader, gain, RB_CELLS_REAL, &gain_length))
        return false;
    if (*columns != 0 && gain_length != *columns)
        return rb_node_fail(
            reader, gain,
            "this gain has length %zu, and the first term's has %zu; every gain needs "
            "one number for each column",
            gain_length, *columns);
    *taps = rb_max(*taps, mask_length);
    *columns = gain_length;
    return true;
}

static bool add_term(const rb_reader *reader, const rb_node *node, rb_bank *bank)
{
    rb_table mask = {0};
    rb_table gain = {0};
    bool read = rb_read_table(reader, rb_node_get(node, "mask"), RB_CELLS_REAL, &mask) &&
                rb_read_measured_table(reader, rb_node_get(node, "gain"), RB_CELLS_REAL,
                                       bank->columns, &gain);
    size_t length = rb_min(mask.rows * mask.columns, bank->taps);
    for (size_t column = 0; read && column < bank->columns; column++) {
        float *taps = rb_bank_row(bank, column, 0);
        for (size_t tap = 0; tap < length; tap++)
            taps[tap] = (float)(taps[tap] + mask.real[tap] * gain.real[column]);
    }
    rb_table_clear(&mask);
    rb_table_clear(&gain);
    return read;
}

rb_bank *rb_read_terms(const rb_reader *reader, const rb_node *node)
{
    size_t count = rb_node_length(node);
    if (count == 0 || count > RB_MAX_TERMS) {
        rb_fail_at(reader->error, count ? ROWBAND_ERROR_LIMIT : ROWBAND_ERROR_INVALID, node->mark,
                   "there are %zu terms; expected from 1 to the limit of %d", count, RB_MAX_TERMS);
        return NULL;
    }
    size_t taps = 0;
    size_t columns = 0;
    for (size_t i = 0; i < count; i++)
        if (!measure_term(reader, rb_node_item(node, i), &taps, &columns))
            return NULL;
    rb_bank *bank = rb_source_bank_new(reader, node, taps, columns);
    for (size_t i = 0; bank && i < count; i++) {
        if (!add_term(reader, rb_node_item(node, i), bank)) {
            rb_bank_free(bank);
            return NULL;
        }
    }
    return rb_keep_if_usable(reader, node, bank);
}
