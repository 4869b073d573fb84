/* The kernels that work on spectra. */
#ifndef RB_DSP_KERNELS_SPECTRAL_H
#define RB_DSP_KERNELS_SPECTRAL_H

#include "dsp/kernels.h"
#include "dsp/kernels_vector.h"

#define GROUP 4 /* rows at a time, to hide the latency of a multiply-add */

INLINE void start_group(vector *sums, const float *base, size_t at)
{
    UNROLLED for (size_t i = 0; i < ROW * GROUP / WIDTH; i++)
    {
        sums[i] = base ? load(base + at + i * WIDTH) : (vector){0};
    }
}

INLINE void store_group(float *out, const vector *sums)
{
    UNROLLED for (size_t i = 0; i < ROW * GROUP / WIDTH; i++) store(out + i * WIDTH, sums[i]);
}

static void sum_products(float *out, const float *base, const float *const *a,
                         const float *const *b, size_t count, size_t bins)
{
    for (size_t at = 0; at < 2 * bins; at += GROUP * ROW) {
        vector sums[2 * GROUP];
        start_group(sums, base, at);
        for (size_t i = 0; i < count; i++) {
            UNROLLED for (size_t r = 0; r < GROUP; r++)
            {
                const float *x = a[i] + at + r * ROW, *y = b[i] + at + r * ROW;
                vector x_re = load(x), x_im = load(x + WIDTH);
                vector y_re = load(y), y_im = load(y + WIDTH);
                sums[2 * r] = sums[2 * r] + x_re * y_re - x_im * y_im;
                sums[2 * r + 1] = sums[2 * r + 1] + x_re * y_im + x_im * y_re;
            }
        }
        store_group(out + at, sums);
    }
}

/* The transform holds the even bins of X, and X[2j + 1] = conj X[-2j - 2]. */
static void unfold(float *unfolded, const float *spectrum, size_t reach, size_t bins)
{
    float *first = unfolded + RB_MAX_REACH * ROW, *end = first + 4 * bins;
    for (size_t at = 0; at < 2 * bins; at += ROW) {
        vector re = load(spectrum + at), im = load(spectrum + at + WIDTH);
        store(first + 2 * at, re);
        store(first + 2 * at + WIDTH, im);
        store(end - 2 * at - ROW, SHUFFLE(re, re, REVERSED));
        store(end - 2 * at - WIDTH, -SHUFFLE(im, im, REVERSED));
    }
    for (size_t at = 0; at < reach * ROW; at += WIDTH) {
        vector ahead = load(first + at), behind = load(end - at - WIDTH);
        store(end + at, SHUFFLE(ahead, ahead, NEXT));
        store(first - at - WIDTH, SHUFFLE(behind, behind, PREVIOUS));
    }
}

static void stencil(float *out, const float *base, const float *unfolded, const rb_stencil *gain,
                    size_t bins)
{
    for (size_t at = 0; at < 2 * bins; at += GROUP * ROW) {
        const float *centre = unfolded + RB_MAX_REACH * ROW + 2 * at;
        vector sums[2 * GROUP];
        start_group(sums, base, at);
        UNROLLED for (size_t r = 0; r < GROUP; r++)
        {
            sums[2 * r] += gain->re[0] * load(centre + 2 * r * ROW);
            sums[2 * r + 1] += gain->re[0] * load(centre + 2 * r * ROW + WIDTH);
        }
        for (size_t k = 1; k <= gain->reach; k++) {
            float a = gain->re[k], b = gain->im[k];
            UNROLLED for (size_t r = 0; r < GROUP; r++)
            {
                const float *up = centre + (2 * r + k) * ROW, *down = up - 2 * k * ROW;
                vector up_re = load(up), up_im = load(up + WIDTH);
                vector down_re = load(down), down_im = load(down + WIDTH);
                sums[2 * r] = sums[2 * r] + a * (up_re + down_re) - b * (up_im - down_im);
                sums[2 * r + 1] = sums[2 * r + 1] + a * (up_im + down_im) + b * (up_re - down_re);
            }
        }
        store_group(out + at, sums);
    }
}

#endif
