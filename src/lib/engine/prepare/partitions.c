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
