/* An extent: the taps of a mask outside which it is zero. */
#ifndef RB_MASK_DESIGNED_EXTENT_H
#define RB_MASK_DESIGNED_EXTENT_H

#include "base/memory.h"
#include "base/numbers.h"
#include "mask/bank.h"

typedef struct rb_tap_extent {
    size_t start, count;
} rb_tap_extent;

static inline rb_tap_extent rb_extent_union(rb_tap_extent a, rb_tap_extent b)
{
    size_t start = rb_min(a.start, b.start);
    return (rb_tap_extent){start, rb_max(a.start + a.count, b.start + b.count) - start};
}

static inline rb_tap_extent rb_extent_of_column(const rb_bank *bank, size_t column)
{
    return (rb_tap_extent){rb_bank_start(bank, column), rb_bank_length(bank, column)};
}

static inline rb_tap_extent rb_extent_of_columns(const rb_bank *bank, const size_t *columns,
                                                 size_t count)
{
    rb_tap_extent all = rb_extent_of_column(bank, columns[0]);
    for (size_t i = 1; i < count; i++)
        all = rb_extent_union(all, rb_extent_of_column(bank, columns[i]));
    return all;
}

/* Starts it on a whole vector. */
static inline rb_tap_extent rb_extent_aligned(rb_tap_extent extent)
{
    size_t lead = extent.start % (RB_ALIGNMENT / sizeof(float));
    return (rb_tap_extent){extent.start - lead, extent.count + lead};
}

/* What a bank spends on a row of `count` taps, at most. */
static inline size_t rb_row_bytes(size_t count)
{
    return rb_round_up(count * sizeof(float), RB_ALIGNMENT);
}

/* The taps that are left when each end loses what has less than half the `negligible` energy. */
rb_tap_extent rb_extent_heard(const float *taps, size_t count, double negligible);

/* A zeroed one-channel bank with these extents, ragged unless all are the whole. NULL on failure.
 */
rb_bank *rb_bank_of_extents(size_t taps, const rb_tap_extent *extents, size_t columns,
                            rowband_error *error);

#endif
