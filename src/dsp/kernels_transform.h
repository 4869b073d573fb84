/* The kernels that take sound to FFTW, and its bins to the rows of a spectrum; and back. */
#ifndef RB_DSP_KERNELS_TRANSFORM_H
#define RB_DSP_KERNELS_TRANSFORM_H

#include "dsp/kernels.h"
#include "dsp/kernels_vector.h"

#define MOST_PARTS 16

INLINE phasors turned(phasors z, vector re, vector im)
{
    return (phasors){z.re * re - z.im * im, z.re * im + z.im * re};
}

/* cos(pi steps / 32), which the compiler works out. */
INLINE float cosine_of(size_t steps)
{
    static const float quarter[] = {1,
                                    0.99518473F,
                                    0.98078528F,
                                    0.95694034F,
                                    0.92387953F,
                                    0.88192126F,
                                    0.83146961F,
                                    0.77301045F,
                                    0.70710678F,
                                    0.63439328F,
                                    0.55557023F,
                                    0.47139674F,
                                    0.38268343F,
                                    0.29028468F,
                                    0.19509032F,
                                    0.09801714F,
                                    0};
    size_t half = steps % 64 < 32 ? steps % 64 : 64 - steps % 64;
    return half <= 16 ? quarter[half] : -quarter[32 - half];
}

/* z e^(i pi way steps / 32) */
INLINE phasors stepped(phasors z, size_t steps, float way)
{
    return steps ? turned(z, splat(cosine_of(steps)), splat(way * cosine_of(steps + 48))) : z;
}

/* z[k apart] = sum_m z[m apart] (i way)^(k m) */
INLINE void butterfly(phasors *z, size_t apart, float way)
{
    phasors a = z[0], b = z[apart], c = z[2 * apart], d = z[3 * apart];
    phasors even = {a.re + c.re, a.im + c.im}, odd = {b.re + d.re, b.im + d.im};
    phasors near = {a.re - c.re, a.im - c.im}, far = {way * (d.im - b.im), way * (b.re - d.re)};
    z[0] = (phasors){even.re + odd.re, even.im + odd.im};
    z[apart] = (phasors){near.re + far.re, near.im + far.im};
    z[2 * apart] = (phasors){even.re - odd.re, even.im - odd.im};
    z[3 * apart] = (phasors){near.re - far.re, near.im - far.im};
}

/* Four samples, `apart` in z, are twisted by `steps` more each and then split by a butterfly; or,
 * the other `way`, that is undone. */
INLINE void split(phasors *z, size_t apart, size_t steps, float way)
{
    if (way < 0)
        butterfly(z, apart, way);
    UNROLLED for (size_t m = 1; m < 4; m++) z[m * apart] = stepped(z[m * apart], m * steps, way);
    if (way > 0)
        butterfly(z, apart, way);
}

/* The part that splitting once, or twice, leaves at a place; and so too the place of a part. */
INLINE size_t part_at(size_t place, size_t parts)
{
    return parts == 4 ? place : place % 4 * 4 + place / 4;
}

/* The second split of the four places from `first`, if there is one. */
INLINE void split_again(phasors *z, size_t first, size_t parts, float way)
{
    if (parts == 16)
        split(z + first, 1, 1 + first, way);
}

/* Stores `count` vectors woven together, leaving room for the other parts. */
INLINE void store_parts(float *to, const phasors *z, size_t count, size_t parts)
{
    vector tile[LANES];
    UNROLLED for (size_t i = 0; i < count; i++) tile[i] = i % 2 ? z[i / 2].im : z[i / 2].re;
    weave(tile, count);
    UNROLLED for (size_t i = 0; i < count; i++) store(to + i * WIDTH / count * 2 * parts, tile[i]);
}

/* Parts go to FFTW in the order of their places. Each is stored as soon as it is ready, since there
 * are not registers for all. */
INLINE void twist_shape(float *packed, const float *low, const float *high, float sign,
                        rb_shape shape)
{
    size_t parts = shape.parts, each = shape.bins / parts, quarter = parts / 4;
    size_t together = parts < WIDTH / 2 ? parts : WIDTH / 2;
    for (size_t n = 0; n < each; n += WIDTH) {
        phasors z[MOST_PARTS];
        UNROLLED for (size_t m = 0; m < quarter; m++)
        {
            UNROLLED for (size_t i = m; i < parts; i += quarter)
            {
                z[i].re = load(low + i * each + n);
                z[i].im = (vector){0};
                if (high)
                    z[i].im = sign * load(high + i * each + n);
            }
            split(z + m, quarter, 4, 1);
        }
        UNROLLED for (size_t i = 0; i < parts; i++)
        {
            if (i % 4 == 0)
                split_again(z, i, parts, 1);
            phasors twiddle = load_row(shape.twiddle + 2 * n * parts + part_at(i, parts) * ROW);
            z[i] = turned(z[i], twiddle.re, twiddle.im);
            size_t first = i + 1 - together;
            if (!shape.woven)
                store_parts(packed + 2 * (i * each + n), z + i, 2, 1);
            else if ((i + 1) % together == 0)
                store_parts(packed + 2 * (n * parts + first), z + first, 2 * together, parts);
        }
    }
}

INLINE void untwist_shape(float *low, float *high, const float *packed, rb_shape shape)
{
    size_t parts = shape.parts, each = shape.bins / parts, quarter = parts / 4;
    for (size_t n = 0; n < each; n += WIDTH) {
        phasors z[MOST_PARTS];
        UNROLLED for (size_t i = 0; i < parts; i++)
        {
            size_t k = part_at(i, parts);
            phasors twiddle = load_row(shape.twiddle + 2 * n * parts + k * ROW);
            const float *from = packed + 2 * (k * each + n);
            vector pair[LANES] = {load(from), load(from + WIDTH)};
            unweave(pair, 2);
            z[i] = turned((phasors){pair[0], pair[1]}, twiddle.re, -twiddle.im);
            if (i % 4 == 3)
                split_again(z, i - 3, parts, -1);
        }
        UNROLLED for (size_t m = 0; m < quarter; m++)
        {
            split(z + m, quarter, 4, -1);
            UNROLLED for (size_t i = m; i < parts; i += quarter)
            {
                store(low + i * each + n, z[i].re);
                if (high)
                    store(high + i * each + n, z[i].im);
            }
        }
    }
}

/* Each lane takes a run of a part's floats, `count` at a time, and the parts' rows alternate. */
INLINE void move_tiles(float *to, const float *from, size_t bins, size_t parts, size_t count,
                       bool into_rows)
{
    size_t run = count < WIDTH ? count : 2 * bins / parts / WIDTH;
    for (size_t k = 0; k < parts; k++)
        for (size_t at = 0; at < run; at += count) {
            size_t packed = k * run * WIDTH + at;
            size_t rows = (at / 2 * parts + (into_rows ? part_at(k, parts) : k)) * ROW;
            size_t apart = count < WIDTH ? WIDTH : run;
            vector tile[LANES];
            UNROLLED for (size_t i = 0; i < count; i++)
            {
                size_t in_rows = rows + i / 2 * parts * ROW + i % 2 * WIDTH;
                tile[i] = load(from + (into_rows ? packed + i * apart : in_rows));
            }
            if (into_rows)
                unweave(tile, count);
            else
                weave(tile, count);
            UNROLLED for (size_t i = 0; i < count; i++)
            {
                size_t in_rows = rows + i / 2 * parts * ROW + i % 2 * WIDTH;
                store(to + (into_rows ? in_rows : packed + i * apart), tile[i]);
            }
        }
}

INLINE void move_runs(float *to, const float *from, size_t bins, size_t parts, bool into_rows)
{
    if (bins >= parts * WIDTH * WIDTH / 2)
        move_tiles(to, from, bins, parts, WIDTH, into_rows);
    else if (bins == parts * WIDTH)
        move_tiles(to, from, bins, parts, 2, into_rows);
    else if (bins == 2 * parts * WIDTH)
        move_tiles(to, from, bins, parts, 4, into_rows);
    else
        move_tiles(to, from, bins, parts, WIDTH / 2, into_rows);
}

/* The kernels above are quick only if they know the shape as constants, and quickest if they know
 * all of the usual one. */
INLINE rb_shape known(const rb_shape *shape, size_t bins, size_t parts, bool woven)
{
    return (rb_shape){bins, parts, woven, shape->twiddle};
}

#define USUAL(shape) known(shape, 256, 16, true)

static void twist(float *packed, const float *low, const float *high, float sign,
                  const rb_shape *shape)
{
    size_t bins = shape->bins;
    if (bins == 256 && high)
        twist_shape(packed, low, high, sign, USUAL(shape));
    else if (bins == 256)
        twist_shape(packed, low, NULL, 0, USUAL(shape));
    else if (shape->parts == 16 && shape->woven)
        twist_shape(packed, low, high, sign, known(shape, bins, 16, true));
    else if (shape->parts == 16)
        twist_shape(packed, low, high, sign, known(shape, bins, 16, false));
    else if (shape->woven)
        twist_shape(packed, low, high, sign, known(shape, bins, 4, true));
    else
        twist_shape(packed, low, high, sign, known(shape, bins, 4, false));
}

static void untwist(float *low, float *high, const float *packed, const rb_shape *shape)
{
    if (shape->bins == 256 && high)
        untwist_shape(low, high, packed, USUAL(shape));
    else if (shape->bins == 256)
        untwist_shape(low, NULL, packed, USUAL(shape));
    else if (shape->parts == 16)
        untwist_shape(low, high, packed, known(shape, shape->bins, 16, shape->woven));
    else
        untwist_shape(low, high, packed, known(shape, shape->bins, 4, shape->woven));
}

static void to_rows(float *spectrum, const float *packed, const rb_shape *shape)
{
    if (shape->bins == 256)
        move_runs(spectrum, packed, 256, 16, true);
    else if (shape->parts == 16)
        move_runs(spectrum, packed, shape->bins, 16, true);
    else
        move_runs(spectrum, packed, shape->bins, 4, true);
}

/* Woven parts are the bins in their natural order. */
static void from_rows(float *packed, const float *spectrum, const rb_shape *shape)
{
    if (shape->bins == 256)
        move_runs(packed, spectrum, 256, 1, false);
    else if (shape->woven)
        move_runs(packed, spectrum, shape->bins, 1, false);
    else
        move_runs(packed, spectrum, shape->bins, shape->parts, false);
}

#endif
