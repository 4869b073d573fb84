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
INLINE void twist_shape(rb_shape shape, float *packed, const float *low, const float *high,
                        float sign)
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

INLINE void untwist_shape(rb_shape shape, float *low, float *high, const float *packed)
{
    size_t parts = shape.parts, each = shape.bins / parts, quarter = parts / 4;
    for (size_t n = 0; n < each; n += WIDTH) {
        phasors z[MOST_PARTS];
        UNROLLED for (size_t i = 0; i < parts; i++)
        {
            phasors twiddle = load_row(shape.twiddle + 2 * n * parts + part_at(i, parts) * ROW);
            const float *from = packed + 2 * (i * each + n);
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
                size_t at = i * each + n;
                store(low + at, load(low + at) + z[i].re);
                if (high)
                    store(high + at, load(high + at) + z[i].im);
            }
        }
    }
}

/* Where the row at a place starts. Places that have no bit in common add. */
INLINE size_t row_at(size_t place, size_t parts)
{
    return (place / parts * parts + part_at(place % parts, parts)) * ROW;
}

/* Between rows and `runs` runs of bins: one for each part, or just one if the parts are woven. Each
 * lane takes a stretch of a run, `count` floats at a time. */
INLINE void move_tiles(float *to, const float *from, rb_shape shape, size_t runs, size_t count,
                       bool into_rows)
{
    size_t stretch = count < WIDTH ? count : 2 * shape.bins / runs / WIDTH;
    size_t apart = count < WIDTH ? WIDTH : stretch;
    for (size_t run = 0; run < runs; run++)
        for (size_t at = 0; at < stretch; at += count) {
            size_t packed = run * stretch * WIDTH + at, rows[LANES];
            size_t first = row_at(at / 2 * runs + run, shape.parts);
            vector tile[LANES];
            UNROLLED for (size_t i = 0; i < count; i++)
            {
                rows[i] = first + row_at(i / 2 * runs, shape.parts) + i % 2 * WIDTH;
                tile[i] = load(from + (into_rows ? packed + i * apart : rows[i]));
            }
            if (into_rows)
                unweave(tile, count);
            else
                weave(tile, count);
            UNROLLED for (size_t i = 0; i < count; i++)
            {
                store(to + (into_rows ? rows[i] : packed + i * apart), tile[i]);
            }
        }
}

INLINE void move_runs(rb_shape shape, float *to, const float *from, bool into_rows)
{
    size_t runs = shape.woven && !into_rows ? 1 : shape.parts;
    if (shape.bins >= runs * WIDTH * WIDTH / 2)
        move_tiles(to, from, shape, runs, WIDTH, into_rows);
    else if (shape.bins == runs * WIDTH)
        move_tiles(to, from, shape, runs, 2, into_rows);
    else if (shape.bins == 2 * runs * WIDTH)
        move_tiles(to, from, shape, runs, 4, into_rows);
    else
        move_tiles(to, from, shape, runs, WIDTH / 2, into_rows);
}

INLINE rb_shape known(const rb_shape *shape, size_t bins, size_t parts, bool woven)
{
    return (rb_shape){bins, parts, woven, shape->twiddle};
}

/* Calls a kernel with the kind of its shape as constants, or with all of the usual shape. */
#define WITH_SHAPE(shape, kernel, ...)                                                             \
    ((shape)->bins == RB_USUAL_BINS                                                                \
         ? kernel(known(shape, RB_USUAL_BINS, rb_parts_of(RB_USUAL_BINS, LANES), true),            \
                  __VA_ARGS__)                                                                     \
     : LANES > 4 && (shape)->parts == 16 && (shape)->woven                                         \
         ? kernel(known(shape, (shape)->bins, 16, true), __VA_ARGS__)                              \
     : LANES > 8 && (shape)->parts == 16                                                           \
         ? kernel(known(shape, (shape)->bins, 16, false), __VA_ARGS__)                             \
     : (shape)->woven ? kernel(known(shape, (shape)->bins, 4, true), __VA_ARGS__)                  \
                      : kernel(known(shape, (shape)->bins, 4, false), __VA_ARGS__))

static void twist(float *packed, const float *low, const float *high, float sign,
                  const rb_shape *shape)
{
    if (shape->bins == RB_USUAL_BINS && !high)
        WITH_SHAPE(shape, twist_shape, packed, low, NULL, 0);
    else
        WITH_SHAPE(shape, twist_shape, packed, low, high, sign);
}

static void untwist(float *low, float *high, const float *packed, const rb_shape *shape)
{
    if (shape->bins == RB_USUAL_BINS && !high)
        WITH_SHAPE(shape, untwist_shape, low, NULL, packed);
    else
        WITH_SHAPE(shape, untwist_shape, low, high, packed);
}

static void to_rows(float *spectrum, const float *packed, const rb_shape *shape)
{
    WITH_SHAPE(shape, move_runs, spectrum, packed, true);
}

static void from_rows(float *packed, const float *spectrum, const rb_shape *shape)
{
    WITH_SHAPE(shape, move_runs, packed, spectrum, false);
}

#endif
