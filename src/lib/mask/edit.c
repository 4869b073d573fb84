#include "mask/edit.h"

#include "base/numbers.h"
#include "sound/samples.h"

#include <string.h>

rb_bank *rb_bank_like(const rb_bank *bank, size_t taps, rowband_error *error)
{
    rb_bank *like = rb_bank_new(taps, bank->columns, bank->channels, taps, error);
    if (like) {
        like->origin = rb_min(bank->origin, taps - 1);
        like->interpolation = bank->interpolation;
        like->edge = bank->edge;
        like->pieces = bank->pieces;
    }
    return like;
}

void rb_bank_extent(const rb_bank *bank, double share, size_t *first, size_t *end)
{
    size_t rows = bank->columns * bank->channels;
    float threshold = (float)share * rb_peak(bank->values, rows * bank->stride);
    *first = bank->taps;
    *end = 0;
    for (size_t row = 0; row < rows; row++) {
        const float *taps = bank->values + row * bank->stride;
        for (size_t tap = 0; tap < *first; tap++)
            if (fabsf(taps[tap]) > threshold)
                *first = tap;
        for (size_t tap = bank->taps; tap > *end; tap--)
            if (fabsf(taps[tap - 1]) > threshold)
                *end = tap;
    }
}

rb_bank *rb_bank_crop(const rb_bank *bank, size_t first, size_t end, rowband_error *error)
{
    rb_bank *part = rb_bank_like(bank, end - first, error);
    if (!part)
        return NULL;
    part->origin = rb_min(bank->origin - rb_min(first, bank->origin), part->taps - 1);
    for (size_t row = 0; row < bank->columns * bank->channels; row++)
        memcpy(part->values + row * part->stride, bank->values + row * bank->stride + first,
               part->taps * sizeof *part->values);
    return part;
}

double rb_bank_column_energy(const rb_bank *bank, size_t column)
{
    const float *values = rb_bank_row(bank, column, 0);
    double sum = 0;
    for (size_t i = 0; i < bank->channels * bank->stride; i++)
        sum += (double)values[i] * values[i];
    return sum / (double)bank->channels;
}

void rb_bank_scale_column(rb_bank *bank, size_t column, double gain)
{
    float *values = rb_bank_row(bank, column, 0);
    for (size_t i = 0; i < bank->channels * bank->stride; i++)
        values[i] = (float)(gain * values[i]);
}
