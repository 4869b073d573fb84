#include "engine/blends.h"

#include <string.h>

void rb_blends_init(rb_blends *blends, const rb_bank *bank, size_t block, const rb_kernels *kernels,
                    rb_pool *pool)
{
    blends->kernels = kernels;
    for (size_t row = 0; row < rb_bank_rows(bank); row++) {
        blends->column[row] = rb_pool_take(pool, block, sizeof(int32_t));
        blends->weight[row] = rb_pool_take(pool, block, sizeof(float));
    }
}

static void cubic_weights(float *restrict a, float *restrict b, float *restrict c,
                          float *restrict d, size_t frames)
{
    for (size_t n = 0; n < frames; n++) {
        float s = a[n], inner = s * (s - 1) * (1.0F / 6), outer = (s + 1) * (s - 2) / 2;
        a[n] = inner * (2 - s);
        b[n] = outer * (s - 1);
        c[n] = -outer * s;
        d[n] = inner * (s + 1);
    }
}

static void shift_columns(int32_t *to, const int32_t *from, int32_t shift, const rb_bank *bank,
                          size_t frames)
{
    int32_t last = (int32_t)bank->columns - 1, outside = 0;
    for (size_t n = 0; n < frames; n++) {
        to[n] = from[n] + shift;
        outside |= to[n] | (last - to[n]);
    }
    for (size_t n = 0; outside < 0 && n < frames; n++)
        if (to[n] < 0 || to[n] > last)
            to[n] = (int32_t)rb_bank_resolve(bank, to[n]);
}

void rb_blends_fill(rb_blends *blends, const rb_bank *bank, const double *coordinates,
                    size_t frames)
{
    int32_t *left = blends->column[0], between = 0;
    float *share = blends->weight[0];
    double rounding = bank->interpolation == RB_NEAREST ? 0.5 : 0;
    for (size_t n = 0; n < frames; n++) {
        left[n] = (int32_t)(coordinates[n] + rounding);
        share[n] = (float)(coordinates[n] - left[n]);
        between |= share[n] != 0;
    }
    blends->frames = frames;
    blends->rows = between ? rb_bank_rows(bank) : 1;
    if (blends->rows == 4) {
        cubic_weights(share, blends->weight[1], blends->weight[2], blends->weight[3], frames);
    } else if (blends->rows == 2) {
        memcpy(blends->weight[1], share, frames * sizeof *share);
        for (size_t n = 0; n < frames; n++)
            share[n] = 1 - share[n];
    } else {
        for (size_t n = 0; n < frames; n++)
            share[n] = 1;
    }
    for (size_t row = blends->rows; row-- > 0;)
        shift_columns(blends->column[row], left, (int32_t)row - (blends->rows == 4), bank, frames);
}

size_t rb_blends_touched(const rb_blends *blends, int32_t *columns, size_t limit, bool *seen)
{
    size_t count = 0;
    const int32_t *cell = blends->column[blends->rows == 4];
    for (size_t n = 0; n < blends->frames && count <= limit; n++) {
        if (n > 0 && cell[n] == cell[n - 1])
            continue;
        for (size_t row = 0; row < blends->rows && count <= limit; row++) {
            int32_t column = blends->column[row][n];
            if (!seen[column] && count++ < limit) {
                seen[column] = true;
                columns[count - 1] = column;
            }
        }
    }
    for (size_t i = 0; i < count && i < limit; i++)
        seen[columns[i]] = false;
    return count;
}

void rb_blends_weights(const rb_blends *blends, int32_t column, float *weights)
{
    memset(weights, 0, blends->frames * sizeof *weights);
    for (size_t row = 0; row < blends->rows; row++)
        blends->kernels->add_where(weights, blends->weight[row], blends->column[row], column,
                                   blends->frames);
}
