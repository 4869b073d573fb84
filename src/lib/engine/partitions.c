#include "engine/partitions.h"

#include "base/numbers.h"

#include <string.h>

static size_t channel_size(const rb_partitions *partitions)
{
    return rb_round_up(partitions->extent.taps, RB_ALIGNMENT / sizeof(float));
}

size_t rb_slice_size(const rb_partitions *partitions)
{
    return partitions->channels * channel_size(partitions);
}

void rb_slice_of_blend(const rb_partitions *partitions, const rb_bank *bank, const rb_blend *blend,
                       float *slice)
{
    memset(slice, 0, rb_slice_size(partitions) * sizeof *slice);
    for (size_t channel = 0; channel < bank->channels; channel++)
        for (size_t i = 0; i < blend->count; i++)
            rb_bank_add(bank, blend->column[i], channel, partitions->extent.first_tap,
                        partitions->extent.taps, (float)blend->weight[i],
                        slice + channel * channel_size(partitions));
}

void rb_slice_to_spectra(const rb_partitions *partitions, const float *slice, float *spectra,
                         float *work)
{
    const rb_transform *transform = &partitions->transform;
    size_t block = partitions->extent.block, taps = partitions->extent.taps;
    float *padded = work + 4 * transform->bins;
    for (size_t channel = 0; channel < partitions->channels; channel++) {
        for (size_t first = 0; first < taps; first += block) {
            /* The scale of the round trip is taken out here, once. */
            memset(padded, 0, transform->bins * sizeof *padded);
            transform->kernels->add_scaled(padded, slice + first, 1 / (float)transform->bins,
                                           rb_min(block, taps - first));
            rb_transform_forward(transform, spectra, padded, NULL, 0, work);
            spectra += rb_spectrum_size(partitions);
        }
        slice += channel_size(partitions);
    }
}

rb_columns rb_columns_of(const rb_partitions *partitions, const rb_bank *bank, rb_pool *pool)
{
    size_t size = rb_spectra_size(partitions), length = rb_slice_size(partitions);
    rb_columns columns = {.spectra = rb_pool_take(pool, bank->columns, size * sizeof(float))};
    columns.norms = rb_pool_take(pool, bank->columns, sizeof(double));
    rb_pool scratch = {0};
    float *slice = rb_pool_take(&scratch, length, sizeof(float));
    float *work = rb_pool_take(&scratch, 3 * rb_spectrum_size(partitions), sizeof(float));
    pool->failed |= scratch.failed;
    for (size_t column = 0; column < bank->columns && !pool->failed; column++) {
        rb_slice_of_blend(partitions, bank, &(rb_blend){1, {column}, {1}}, slice);
        columns.norms[column] = sqrtf(partitions->transform.kernels->dot(slice, slice, length));
        rb_slice_to_spectra(partitions, slice, columns.spectra + column * size, work);
    }
    rb_pool_release(&scratch);
    return columns;
}
