#include "engine/prepare/partitions.h"

#include "base/numbers.h"

#include <string.h>

void rb_transform_partition(const rb_partitions *partitions, const float *taps, size_t lead,
                            size_t count, float *spectrum, float *padded, float *work)
{
    const rb_transform *transform = &partitions->transform;
    /* The scale of the round trip is taken out here, once. */
    memset(padded, 0, transform->bins * sizeof *padded);
    transform->kernels->add_scaled(padded + lead, taps, 1 / (float)transform->bins, count);
    rb_transform_forward(transform, spectrum, padded, NULL, 0, work);
}

void rb_transform_column(const rb_partitions *partitions, const rb_bank *bank, size_t column,
                         size_t index, float *spectra, float *padded, float *work)
{
    rb_tap_range range = partitions->range;
    size_t size = rb_spectrum_size(partitions), start = rb_bank_start(bank, column);
    size_t first = range.first_tap + index % partitions->count * range.block;
    size_t from = rb_max(first, start);
    size_t to = rb_min(first + range.block, range.first_tap + rb_taps_within(bank, column, range));
    if (from < to)
        rb_transform_partition(partitions,
                               rb_bank_row(bank, column, index / partitions->count) + from - start,
                               from - first, to - from, spectra + index * size, padded, work);
    else
        memset(spectra + index * size, 0, size * sizeof *spectra);
}

const float *rb_transform_bank(const rb_partitions *partitions, const rb_bank *bank, rb_pool *pool)
{
    size_t size = rb_spectra_size(partitions), one = rb_spectrum_size(partitions);
    float *spectra = rb_pool_take(pool, bank->columns, size * sizeof(float));
    rb_pool scratch = {0};
    float *work = rb_pool_take(&scratch, 3 * one, sizeof(float));
    pool->failed |= scratch.failed;
    for (size_t column = 0; column < bank->columns && !pool->failed; column++)
        for (size_t i = 0; i < bank->channels * partitions->count; i++)
            rb_transform_column(partitions, bank, column, i, spectra + column * size,
                                work + 2 * one, work);
    rb_pool_release(&scratch);
    return spectra;
}

static rb_kept kept_of(const rb_partitions *partitions, const rb_bank *bank, size_t column)
{
    rb_tap_range range = partitions->range;
    size_t end = rb_divide_up(rb_taps_within(bank, column, range), range.block);
    size_t lead = rb_max(rb_bank_start(bank, column), range.first_tap) - range.first_tap;
    /* So few go through one kernel, which starts at 0. */
    return (rb_kept){end <= RB_FEW_PARTITIONS ? 0 : rb_min(lead / range.block, end - 1), end, NULL};
}

size_t rb_kept_bytes(const rb_partitions *partitions, const rb_bank *bank)
{
    size_t count = partitions->count; /* room for the first column's partition 0 */
    for (size_t column = 0; column < bank->columns; column++) {
        rb_kept kept = kept_of(partitions, bank, column);
        count += kept.end - kept.first;
    }
    return count * rb_spectrum_size(partitions) * sizeof(float);
}

const rb_kept *rb_transform_and_keep(const rb_partitions *partitions, const rb_bank *bank,
                                     rb_pool *pool)
{
    size_t one = rb_spectrum_size(partitions), at = partitions->count;
    rb_kept *kept = rb_pool_take(pool, bank->columns, sizeof *kept);
    float *all = rb_pool_take(pool, rb_kept_bytes(partitions, bank), 1);
    rb_pool scratch = {0};
    float *work = rb_pool_take(&scratch, 3 * one, sizeof(float));
    pool->failed |= scratch.failed;
    for (size_t column = 0; column < bank->columns && !pool->failed; column++) {
        kept[column] = kept_of(partitions, bank, column);
        float *spectra = all + (at - kept[column].first) * one;
        kept[column].spectra = spectra;
        for (size_t i = kept[column].first; i < kept[column].end; i++, at++)
            rb_transform_column(partitions, bank, column, i, spectra, work + 2 * one, work);
    }
    rb_pool_release(&scratch);
    return kept;
}
