/* The kernels that take sound to FFTW, and its bins to the rows of a spectrum; and back. */
#ifndef RB_DSP_KERNELS_TRANSFORM_H
#define RB_DSP_KERNELS_TRANSFORM_H

#include "dsp/kernels.h"
#include "dsp/kernels_vector.h"

typedef struct phasors {
    vector re, im;
} phasors;

/* e^(i pi m / 8): the twist at the start of quarter m. */
static const float quarter_re[] = {1, 0.92387953F, 0.70710678F, 0.38268343F};
static const float quarter_im[] = {0, 0.38268343F, 0.70710678F, 0.92387953F};

INLINE phasors turned(phasors z, vector re, vector im)
{
    return (phasors){z.re * re - z.im * im, z.re * im + z.im * re};
}

INLINE phasors turned_to_quarter(phasors z, size_t m, float way)
{
    return m ? turned(z, quarter_re[m] - (vector){0}, way * quarter_im[m] - (vector){0}) : z;
}

/* z[k] = sum_m z[m] (i way)^(k m) */
INLINE void butterfly(phasors *z, float way)
{
    phasors even = {z[0].re + z[2].re, z[0].im + z[2].im},
            odd = {z[1].re + z[3].re, z[1].im + z[3].im};
    phasors near = {z[0].re - z[2].re, z[0].im - z[2].im};
    phasors far = {way * (z[3].im - z[1].im), way * (z[1].re - z[3].re)};
    z[0] = (phasors){even.re + odd.re, even.im + odd.im};
    z[1] = (phasors){near.re + far.re, near.im + far.im};
    z[2] = (phasors){even.re - odd.re, even.im - odd.im};
    z[3] = (phasors){near.re - far.re, near.im - far.im};
}

INLINE void twist_parts(float *packed, const float *low, const float *high, float sign,
                        rb_shape shape, size_t parts)
{
    size_t each = shape.bins / parts;
    for (size_t n = 0; n < each; n += WIDTH) {
        phasors z[4];
        UNROLLED for (size_t m = 0; m < parts; m++)
        {
            size_t at = m * each + n;
            z[m] = (phasors){.re = load(low + at)};
            if (high)
                z[m].im = sign * load(high + at);
            z[m] = turned_to_quarter(z[m], m, 1);
        }
        if (parts == 4)
            butterfly(z, 1);
        UNROLLED for (size_t k = 0; k < parts; k++)
        {
            size_t at = k * each + n;
            phasors y =
                turned(z[k], load(shape.twiddle + at), load(shape.twiddle + shape.bins + at));
            store(packed + 2 * at, SHUFFLE(y.re, y.im, ZIP_LOW));
            store(packed + 2 * at + WIDTH, SHUFFLE(y.re, y.im, ZIP_HIGH));
        }
    }
}

static void twist(float *packed, const float *low, const float *high, float sign,
                  const rb_shape *shape)
{
    if (shape->parts == 4)
        twist_parts(packed, low, high, sign, *shape, 4);
    else
        twist_parts(packed, low, high, sign, *shape, 1);
}

INLINE void untwist_parts(float *low, float *high, const float *packed, rb_shape shape,
                          size_t parts)
{
    size_t each = shape.bins / parts;
    for (size_t n = 0; n < each; n += WIDTH) {
        phasors z[4];
        UNROLLED for (size_t k = 0; k < parts; k++)
        {
            size_t at = k * each + n;
            vector a = load(packed + 2 * at), b = load(packed + 2 * at + WIDTH);
            z[k] = turned((phasors){SHUFFLE(a, b, EVENS), SHUFFLE(a, b, ODDS)},
                          load(shape.twiddle + at), -load(shape.twiddle + shape.bins + at));
        }
        if (parts == 4)
            butterfly(z, -1);
        UNROLLED for (size_t m = 0; m < parts; m++)
        {
            phasors x = turned_to_quarter(z[m], m, -1);
            store(low + m * each + n, x.re);
            if (high)
                store(high + m * each + n, x.im);
        }
    }
}

static void untwist(float *low, float *high, const float *packed, const rb_shape *shape)
{
    if (shape->parts == 4)
        untwist_parts(low, high, packed, *shape, 4);
    else
        untwist_parts(low, high, packed, *shape, 1);
}

/* Each lane takes a run of a part's floats, and the parts' rows alternate. */
INLINE void move_tiles(float *to, const float *from, size_t bins, size_t parts, bool into_rows)
{
    size_t run = 2 * bins / parts / WIDTH;
    for (size_t k = 0; k < parts; k++)
        for (size_t at = 0; at < run; at += WIDTH) {
            size_t packed = k * run * WIDTH + at, rows = (at / 2 * parts + k) * ROW;
            vector tile[LANES];
            UNROLLED for (size_t i = 0; i < WIDTH; i++)
            {
                size_t in_rows = rows + i / 2 * parts * ROW + i % 2 * WIDTH;
                tile[i] = load(from + (into_rows ? packed + i * run : in_rows));
            }
            transpose(tile);
            UNROLLED for (size_t i = 0; i < WIDTH; i++)
            {
                size_t in_rows = rows + i / 2 * parts * ROW + i % 2 * WIDTH;
                store(to + (into_rows ? in_rows : packed + i * run), tile[i]);
            }
        }
}

static void to_rows(float *spectrum, const float *packed, const rb_shape *shape)
{
    if (shape->parts == 4)
        move_tiles(spectrum, packed, shape->bins, 4, true);
    else
        move_tiles(spectrum, packed, shape->bins, 1, true);
}

static void from_rows(float *packed, const float *spectrum, const rb_shape *shape)
{
    if (shape->parts == 4)
        move_tiles(packed, spectrum, shape->bins, 4, false);
    else
        move_tiles(packed, spectrum, shape->bins, 1, false);
}

#endif
