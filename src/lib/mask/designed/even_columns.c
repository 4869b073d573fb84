#include "mask/designed/even_columns.h"

#include <stdlib.h>

size_t rb_sampled_steps(const rb_bank *bank)
{
    return bank->columns / bank->pieces - RB_EXTRA_COLUMNS;
}

static bool find_extents(const rb_column_maker *maker, rb_column_run columns,
                         rb_tap_extent *extents)
{
    for (size_t i = 0; i < columns.count; i++)
        if (!maker->find_extent(maker->context, rb_run_position(columns, i),
                                &extents[columns.first + i]))
            return false;
    return true;
}

static rb_bank *new_bank(const rb_column_maker *maker, const rb_tap_extent *extents, size_t columns,
                         rowband_error *error)
{
    rb_bank *bank = maker->is_ragged ? rb_bank_of_extents(maker->taps, extents, columns, error)
                                     : rb_bank_new(maker->taps, columns, 1, maker->width, error);
    if (!bank)
        return NULL;
    bank->origin = maker->origin;
    bank->interpolation = RB_CUBIC;
    for (size_t column = 0; bank->starts && column < columns; column++)
        bank->starts[column] = extents[column].start;
    return bank;
}

/* Frees the bank on failure. */
static rb_bank *make_run(const rb_column_maker *maker, rb_bank *bank, rb_column_run columns)
{
    for (size_t i = 0; bank && i < columns.count; i++)
        if (!maker->make(maker->context, rb_run_position(columns, i),
                         rb_bank_row(bank, columns.first + i, 0))) {
            rb_bank_free(bank);
            return NULL;
        }
    return bank;
}

rb_bank *rb_make_few_columns(const rb_column_maker *maker, rb_column_run columns,
                             rowband_error *error)
{
    rb_tap_extent extents[RB_MAX_FEW_COLUMNS];
    if (!find_extents(maker, columns, extents))
        return NULL;
    return make_run(maker, new_bank(maker, extents, columns.count, error), columns);
}

/* A guard continues the quartic through the five columns beside it, since the design itself may
 * mean nothing beyond its ends. */
static void extrapolate_guard(rb_bank *bank, size_t guard, bool before)
{
    static const float weights[RB_DIFFERENCE_COLUMNS] = {5, -10, 10, -5, 1};
    for (size_t i = 0; i < RB_DIFFERENCE_COLUMNS; i++)
        rb_bank_add(bank, before ? guard + 1 + i : guard - 1 - i, 0, rb_bank_start(bank, guard),
                    rb_bank_length(bank, guard), weights[i], rb_bank_row(bank, guard, 0));
}

rb_column_run rb_run_of_piece(size_t piece, size_t pieces, size_t steps)
{
    return (rb_column_run){piece * (steps + RB_EXTRA_COLUMNS) + 1, steps + 1, piece * steps,
                           pieces * steps};
}

static rb_bank *new_pieces(const rb_column_maker *maker, size_t steps, rb_tap_extent *extents,
                           rowband_error *error)
{
    size_t pieces = maker->pieces;
    for (size_t piece = 0; piece < pieces; piece++) {
        rb_column_run columns = rb_run_of_piece(piece, pieces, steps);
        if (!find_extents(maker, columns, extents))
            return NULL;
        rb_tap_extent *first = &extents[columns.first], *last = first + steps;
        first[-1] = *first;
        last[1] = *last;
        for (size_t i = 1; maker->is_ragged && i < RB_DIFFERENCE_COLUMNS; i++) {
            first[-1] = rb_extent_union(first[-1], first[i]);
            last[1] = rb_extent_union(last[1], *(last - i));
        }
    }
    return new_bank(maker, extents, pieces * (steps + RB_EXTRA_COLUMNS), error);
}

rb_bank *rb_make_even_columns(const rb_column_maker *maker, size_t steps, rowband_error *error)
{
    size_t pieces = maker->pieces;
    rb_tap_extent *extents = calloc(pieces * (steps + RB_EXTRA_COLUMNS), sizeof *extents);
    if (!extents) {
        rb_fail_memory(error);
        return NULL;
    }
    rb_bank *bank = new_pieces(maker, steps, extents, error);
    free(extents);
    for (size_t piece = 0; piece < pieces; piece++) {
        rb_column_run columns = rb_run_of_piece(piece, pieces, steps);
        if (!make_run(maker, bank, columns))
            return NULL;
        bank->pieces = pieces;
        extrapolate_guard(bank, columns.first - 1, true);
        extrapolate_guard(bank, columns.first + columns.count, false);
    }
    return bank;
}
