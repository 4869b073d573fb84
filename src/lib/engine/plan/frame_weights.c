#include "engine/plan/frame_weights.h"

#include <string.h>

#define LONG_RUN 16 /* frames, on average */

void rb_frame_weights_init(rb_frame_weights *frame_weights, size_t rows, size_t block,
                           const rb_kernels *kernels, rb_pool *pool)
{
    frame_weights->kernels = kernels;
    frame_weights->run_end = rb_pool_take(pool, block, sizeof(uint32_t));
    for (size_t row = 0; row < rows; row++) {
        frame_weights->column[row] = rb_pool_take(pool, block, sizeof(int32_t));
        frame_weights->weight[row] = rb_pool_take(pool, block, sizeof(float));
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

void rb_frame_weights_fill(rb_frame_weights *frame_weights, const rb_bank *bank,
                           const double *coordinates, size_t frames)
{
    int32_t *left = frame_weights->column[0], between = 0;
    float *share = frame_weights->weight[0];
    double rounding = bank->interpolation == RB_NEAREST ? 0.5 : 0;
    for (size_t n = 0; n < frames; n++) {
        left[n] = (int32_t)(coordinates[n] + rounding);
        share[n] = (float)(coordinates[n] - left[n]);
        between |= share[n] != 0;
    }
    frame_weights->frames = frames;
    frame_weights->runs = 0;
    frame_weights->rows = between ? rb_bank_rows(bank) : 1;
    if (frame_weights->rows == 4) {
        cubic_weights(share, frame_weights->weight[1], frame_weights->weight[2],
                      frame_weights->weight[3], frames);
    } else if (frame_weights->rows == 2) {
        memcpy(frame_weights->weight[1], share, frames * sizeof *share);
        for (size_t n = 0; n < frames; n++)
            share[n] = 1 - share[n];
    } else {
        for (size_t n = 0; n < frames; n++)
            share[n] = 1;
    }
    for (size_t row = frame_weights->rows; row-- > 0;)
        shift_columns(frame_weights->column[row], left, (int32_t)row - (frame_weights->rows == 4),
                      bank, frames);
}

void rb_frame_weights_find_runs(rb_frame_weights *frame_weights)
{
    const int32_t *interval = frame_weights->column[frame_weights->rows == 4];
    uint32_t frames = (uint32_t)frame_weights->frames, *end = frame_weights->run_end;
    for (uint32_t n = 1; n < frames; n++) {
        *end = n;
        end += interval[n] != interval[n - 1];
    }
    *end = frames;
    frame_weights->runs = (size_t)(end - frame_weights->run_end) + 1;
}

static void add_by_runs(const rb_frame_weights *frame_weights, int32_t column, float *weights)
{
    const uint32_t *ends = frame_weights->run_end;
    for (uint32_t run = 0, first = 0; run < frame_weights->runs; first = ends[run++])
        for (size_t row = 0; row < frame_weights->rows; row++)
            if (frame_weights->column[row][first] == column)
                frame_weights->kernels->add_scaled(
                    weights + first, frame_weights->weight[row] + first, 1, ends[run] - first);
}

void rb_frame_weights_weights(const rb_frame_weights *frame_weights, int32_t column, float *weights)
{
    memset(weights, 0, frame_weights->frames * sizeof *weights);
    if (frame_weights->runs > 0 && frame_weights->runs * LONG_RUN <= frame_weights->frames) {
        add_by_runs(frame_weights, column, weights);
        return;
    }
    for (size_t row = 0; row < frame_weights->rows; row++)
        frame_weights->kernels->add_where(weights, frame_weights->weight[row],
                                          frame_weights->column[row], column,
                                          frame_weights->frames);
}
