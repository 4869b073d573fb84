#include "engine/prepare/partitions.h"

#include "base/numbers.h"

#include <string.h>

static size_t channel_size(const rb_partitions *partitions)
{
    return rb_round_up(partitions->range.taps, RB_ALIGNMENT / sizeof(float));
}

size_t rb_section_taps_size(const rb_partitions *partitions)
{
    return partitions->channels * channel_size(partitions);
}

void rb_interpolate_taps(const rb_partitions *partitions, const rb_bank *bank,
                         const rb_column_weights *columns, float *mask)
{
    memset(mask, 0, rb_section_taps_size(partitions) * sizeof *mask);
    for (size_t channel = 0; channel < bank->channels; channel++)
        for (size_t i = 0; i < columns->count; i++)
            rb_bank_add(bank, columns->column[i], channel, partitions->range.first_tap,
                        partitions->range.taps, (float)columns->weight[i],
                        mask + channel * channel_size(partitions));
}

void rb_taps_to_spectra(const rb_partitions *partitions, const float *mask, float *spectra,
                        float *work)
{
    const rb_transform *transform = &partitions->transform;
    size_t block = partitions->range.block, taps = partitions->range.taps;
    float *padded = work + 4 * transform->bins;
    for (size_t channel = 0; channel < partitions->channels; channel++) {
        for (size_t first = 0; first < taps; first += block) {
            /* The scale of the round trip is taken out here, once. */
            memset(padded, 0, transform->bins * sizeof *padded);
            transform->kernels->add_scaled(padded, mask + first, 1 / (float)transform->bins,
                                           rb_min(block, taps - first));
            rb_transform_forward(transform, spectra, padded, NULL, 0, work);
            spectra += rb_spectrum_size(partitions);
        }
        mask += channel_size(partitions);
    }
}

rb_columns rb_columns_of(const rb_partitions *partitions, const rb_bank *bank, rb_pool *pool)
{
    size_t size = rb_spectra_size(partitions), length = rb_section_taps_size(partitions);
    rb_columns columns = {.spectra = rb_pool_take(pool, bank->columns, size * sizeof(float))};
    columns.norms = rb_pool_take(pool, bank->columns, sizeof(double));
    rb_pool scratch = {0};
    float *mask = rb_pool_take(&scratch, length, sizeof(float));
    float *work = rb_pool_take(&scratch, 3 * rb_spectrum_size(partitions), sizeof(float));
    pool->failed |= scratch.failed;
    for (size_t column = 0; column < bank->columns && !pool->failed; column++) {
        rb_interpolate_taps(partitions, bank, &(rb_column_weights){1, {column}, {1}}, mask);
        columns.norms[column] = sqrtf(partitions->transform.kernels->dot(mask, mask, length));
        rb_taps_to_spectra(partitions, mask, columns.spectra + column * size, work);
    }
    rb_pool_release(&scratch);
    return columns;
}
