/* The kernels of the direct path. */
#ifndef RB_DSP_KERNELS_DIRECT_H
#define RB_DSP_KERNELS_DIRECT_H

#include "dsp/kernels.h"
#include "dsp/kernels_vector.h"

/* Rows that start at the same lag, and their weights. */
typedef struct weighted_rows {
    const float *row[4];
    float weight[4];
} weighted_rows;

INLINE vector mixed_vector(weighted_rows mask, size_t rows, size_t at)
{
    vector sum = mask.weight[0] * load(mask.row[0] + at);
    UNROLLED for (size_t i = 1; i < rows; i++) sum += mask.weight[i] * load(mask.row[i] + at);
    return sum;
}

INLINE float mixed_tap(weighted_rows mask, size_t rows, size_t at)
{
    float sum = mask.weight[0] * mask.row[0][at];
    UNROLLED for (size_t i = 1; i < rows; i++) sum += mask.weight[i] * mask.row[i][at];
    return sum;
}

INLINE vector load_backwards(const float *first)
{
    vector v = load(first + 1 - WIDTH);
    return SHUFFLE(v, v, REVERSED);
}

INLINE float gather_taps(weighted_rows mask, size_t rows, size_t length, const float *newest)
{
    vector even = {0}, odd = {0};
    size_t at = 0;
    for (; at + 2 * WIDTH <= length; at += 2 * WIDTH) {
        even += mixed_vector(mask, rows, at) * load_backwards(newest - at);
        odd += mixed_vector(mask, rows, at + WIDTH) * load_backwards(newest - at - WIDTH);
    }
    if (at + WIDTH <= length) {
        even += mixed_vector(mask, rows, at) * load_backwards(newest - at);
        at += WIDTH;
    }
    float sum = sum_lanes(even + odd);
    for (; at < length; at++)
        sum += mixed_tap(mask, rows, at) * *(newest - at);
    return sum;
}

INLINE void scatter_taps(float *out, weighted_rows mask, size_t rows, size_t length, float sample)
{
    size_t at = 0;
    for (; at + WIDTH <= length; at += WIDTH)
        store(out + at, load(out + at) + sample * mixed_vector(mask, rows, at));
    for (; at < length; at++)
        out[at] += sample * mixed_tap(mask, rows, at);
}

/* Returns the frame's share of the output if it gathers. */
INLINE float apply_rows(float *out, weighted_rows mask, size_t rows, size_t length, size_t lag,
                        rb_span span, size_t n, bool gathers)
{
    if (gathers) {
        size_t oldest = (span.offset + n - lag - (length - 1)) & span.wrap;
        return gather_taps(mask, rows, length, span.ring + oldest + length - 1);
    }
    scatter_taps(out + n + lag, mask, rows, length, span.ring[(span.offset + n) & span.wrap]);
    return 0;
}

/* The masks and the span come by value, so that no store can be thought to change them. */
INLINE void run_rows(float *out, rb_masks masks, size_t rows, rb_span span, bool gathers)
{
    for (size_t n = span.first; n < span.end; n += span.step) {
        weighted_rows mask = {{0}, {0}};
        size_t m = n * masks.column_pace;
        size_t lag = masks.starts ? masks.starts[masks.column[0][m]] : 0;
        bool together = true;
        UNROLLED for (size_t i = 0; i < rows; i++)
        {
            mask.row[i] = masks.values + (size_t)masks.column[i][m] * masks.stride;
            mask.weight[i] = masks.weight[i][n * masks.weight_pace];
            together &= !masks.starts || masks.starts[masks.column[i][m]] == lag;
        }
        float sum = 0;
        if (together)
            sum = apply_rows(out, mask, rows, masks.length, masks.lag + lag, span, n, gathers);
        UNROLLED for (size_t i = 0; i < rows && !together; i++)
        {
            sum += apply_rows(out, (weighted_rows){{mask.row[i]}, {mask.weight[i]}}, 1,
                              masks.length, masks.lag + masks.starts[masks.column[i][m]], span, n, gathers);
        }
        if (gathers)
            out[n] += sum;
    }
}

INLINE void run_span(float *out, const rb_masks *masks, const rb_span *span, bool gathers)
{
    if (masks->rows == 4)
        run_rows(out, *masks, 4, *span, gathers);
    else if (masks->rows == 3)
        run_rows(out, *masks, 3, *span, gathers);
    else if (masks->rows == 2)
        run_rows(out, *masks, 2, *span, gathers);
    else
        run_rows(out, *masks, 1, *span, gathers);
}

static void gather(float *out, const rb_masks *masks, const rb_span *span)
{
    run_span(out, masks, span, true);
}

static void scatter(float *out, const rb_masks *masks, const rb_span *span)
{
    run_span(out, masks, span, false);
}

#endif
