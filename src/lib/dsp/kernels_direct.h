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

/* Where one frame of each of `count` sounds meets its rows. */
typedef struct meeting {
    size_t count;
    const float *sound[RB_MOST_SOUNDS];
    float *out[RB_MOST_SOUNDS];
} meeting;

INLINE void gather_taps(meeting m, weighted_rows mask, size_t rows, size_t length)
{
    vector sums[RB_MOST_SOUNDS][2] = {{{0}}};
    size_t at = 0;
    for (; at + 2 * WIDTH <= length; at += 2 * WIDTH) {
        UNROLLED for (size_t g = 0; g < 2; g++)
        {
            vector taps = mixed_vector(mask, rows, at + g * WIDTH);
            taps = SHUFFLE(taps, taps, REVERSED);
            UNROLLED for (size_t s = 0; s < m.count; s++) sums[s][g] +=
                taps * load(m.sound[s] + 1 - at - (g + 1) * WIDTH);
        }
    }
    UNROLLED for (size_t s = 0; s < m.count; s++)
    {
        size_t k = at;
        if (k + WIDTH <= length) {
            vector taps = mixed_vector(mask, rows, k);
            k += WIDTH;
            sums[s][0] += SHUFFLE(taps, taps, REVERSED) * load(m.sound[s] + 1 - k);
        }
        float sum = sum_lanes(sums[s][0] + sums[s][1]);
        for (; k < length; k++)
            sum += mixed_tap(mask, rows, k) * *(m.sound[s] - k);
        *m.out[s] += sum;
    }
}

INLINE void scatter_taps(meeting m, weighted_rows mask, size_t rows, size_t length)
{
    float samples[RB_MOST_SOUNDS];
    UNROLLED for (size_t s = 0; s < m.count; s++) samples[s] = *m.sound[s];
    size_t at = 0;
    for (; at + WIDTH <= length; at += WIDTH) {
        vector taps = mixed_vector(mask, rows, at);
        UNROLLED for (size_t s = 0; s < m.count; s++)
            store(m.out[s] + at, load(m.out[s] + at) + samples[s] * taps);
    }
    for (; at < length; at++) {
        UNROLLED for (size_t s = 0; s < m.count; s++) m.out[s][at] +=
            samples[s] * mixed_tap(mask, rows, at);
    }
}

/* What a kernel is compiled for. */
typedef struct manner {
    size_t rows, sounds;
    bool gathers;
} manner;

INLINE void apply_rows(float *out, weighted_rows mask, size_t length, size_t lag, rb_span span,
                       size_t n, manner how)
{
    size_t frame = span.offset + n, to = how.gathers ? n : n + lag;
    size_t from =
        how.gathers ? ((frame - lag - (length - 1)) & span.wrap) + length - 1 : frame & span.wrap;
    meeting m = {how.sounds, {span.ring + from}, {out + to}};
    if (how.sounds > 1) {
        m.sound[1] = span.second_ring + from;
        m.out[1] = span.second_out + to;
    }
    if (how.gathers)
        gather_taps(m, mask, how.rows, length);
    else
        scatter_taps(m, mask, how.rows, length);
}

/* The masks and the span come by value, so that no store can be thought to change them. */
INLINE void run_rows(float *out, rb_masks masks, rb_span span, manner how)
{
    for (size_t n = span.first; n < span.end; n += span.step) {
        weighted_rows mask = {{0}, {0}};
        size_t m = n * masks.column_pace;
        size_t lag = masks.starts ? masks.starts[masks.column[0][m]] : 0;
        bool together = true;
        UNROLLED for (size_t i = 0; i < how.rows; i++)
        {
            mask.row[i] = masks.values + (size_t)masks.column[i][m] * masks.stride;
            mask.weight[i] = masks.weight[i][n * masks.weight_pace];
            together &= !masks.starts || masks.starts[masks.column[i][m]] == lag;
        }
        if (together) {
            apply_rows(out, mask, masks.length, masks.lag + lag, span, n, how);
            continue;
        }
        UNROLLED for (size_t i = 0; i < how.rows; i++)
        {
            apply_rows(out, (weighted_rows){{mask.row[i]}, {mask.weight[i]}}, masks.length,
                       masks.lag + masks.starts[masks.column[i][m]], span, n,
                       (manner){1, how.sounds, how.gathers});
        }
    }
}

INLINE void run_sounds(float *out, const rb_masks *masks, const rb_span *span, size_t sounds,
                       bool gathers)
{
    if (masks->rows == 4)
        run_rows(out, *masks, *span, (manner){4, sounds, gathers});
    else if (masks->rows == 3)
        run_rows(out, *masks, *span, (manner){3, sounds, gathers});
    else if (masks->rows == 2)
        run_rows(out, *masks, *span, (manner){2, sounds, gathers});
    else
        run_rows(out, *masks, *span, (manner){1, sounds, gathers});
}

INLINE void run_span(float *out, const rb_masks *masks, const rb_span *span, bool gathers)
{
    if (span->second_ring)
        run_sounds(out, masks, span, 2, gathers);
    else
        run_sounds(out, masks, span, 1, gathers);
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
