/* Vectors of LANES floats, which the including file defines, in the compiler's portable notation.
 */
#ifndef RB_DSP_KERNELS_VECTOR_H
#define RB_DSP_KERNELS_VECTOR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if LANES > 4
#include <immintrin.h>
#elif defined(__SSE2__)
#include <emmintrin.h>
#endif

typedef float vector __attribute__((vector_size(LANES * sizeof(float)), aligned(4), may_alias));
typedef int32_t lane_indices __attribute__((vector_size(LANES * sizeof(int32_t))));
typedef double doubles __attribute__((vector_size(LANES * sizeof(float)), aligned(8), may_alias));

#define WIDTH ((size_t)LANES)
#define DOUBLES (WIDTH / 2)
#define ROW (2 * WIDTH) /* floats in a row of a spectrum */
#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")

#define FOUR_LANES(f, first) f(first), f((first) + 1), f((first) + 2), f((first) + 3)
#if LANES == 4
#define EACH_LANE(f) FOUR_LANES(f, 0)
#elif LANES == 8
#define EACH_LANE(f) FOUR_LANES(f, 0), FOUR_LANES(f, 4)
#else
#define EACH_LANE(f) FOUR_LANES(f, 0), FOUR_LANES(f, 4), FOUR_LANES(f, 8), FOUR_LANES(f, 12)
#endif

/* Lane l of the result is lane f(l) of a and b set end to end. */
#ifdef __clang__
#define SHUFFLE(a, b, f) __builtin_shufflevector(a, b, EACH_LANE(f))
#else
#define SHUFFLE(a, b, f) __builtin_shuffle(a, b, (lane_indices){EACH_LANE(f)})
#endif
#define ZIP_LOW(l) ((l) / 2 + (l) % 2 * LANES)
#define ZIP_HIGH(l) (ZIP_LOW(l) + LANES / 2)
#define EVENS(l) (2 * (l))
#define ODDS(l) (2 * (l) + 1)
#define REVERSED(l) (LANES - 1 - (l))
#define NEXT(l) (((l) + 1) % LANES)
#define PREVIOUS(l) (((l) + LANES - 1) % LANES)

INLINE vector load(const float *from)
{
    return *(const vector *)from;
}

INLINE void store(float *to, vector value)
{
    *(vector *)to = value;
}

INLINE vector splat(float value)
{
    return value - (vector){0};
}

/* Left to itself, GCC takes these a lane at a time. */
INLINE doubles lesser(doubles a, doubles b)
{
#if LANES == 16
    return _mm512_min_pd(a, b);
#elif LANES == 8
    return _mm256_min_pd(a, b);
#elif defined(__SSE2__)
    return _mm_min_pd(a, b);
#else
    return (doubles){a[0] < b[0] ? a[0] : b[0], a[1] < b[1] ? a[1] : b[1]};
#endif
}

INLINE doubles greater(doubles a, doubles b)
{
#if LANES == 16
    return _mm512_max_pd(a, b);
#elif LANES == 8
    return _mm256_max_pd(a, b);
#elif defined(__SSE2__)
    return _mm_max_pd(a, b);
#else
    return (doubles){a[0] > b[0] ? a[0] : b[0], a[1] > b[1] ? a[1] : b[1]};
#endif
}

/* A row of a spectrum. */
typedef struct phasors {
    vector re, im;
} phasors;

INLINE phasors load_row(const float *from)
{
    return (phasors){load(from), load(from + WIDTH)};
}

INLINE void store_row(float *to, phasors value)
{
    store(to, value.re);
    store(to + WIDTH, value.im);
}

#define HALF_AWAY(l) ((l) ^ LANES / 2)
#define QUARTER_AWAY(l) ((l) ^ LANES / 4)
#define EIGHTH_AWAY(l) ((l) ^ LANES / 8)

INLINE float sum_lanes(vector v)
{
    v += SHUFFLE(v, v, HALF_AWAY);
    v += SHUFFLE(v, v, QUARTER_AWAY);
    if (LANES > 4)
        v += SHUFFLE(v, v, EIGHTH_AWAY);
    return LANES > 8 ? v[0] + v[1] : v[0];
}

/* AVX2 shuffles in one instruction only within each half of a vector, so there the rounds work on
 * halves, which then swap separately. */
#if LANES == 8
#define SPAN ((size_t)4)
#define SPAN_ZIP_LOW(l) ((l) / 4 * 4 + (l) % 4 / 2 + (l) % 2 * 8)
#define SPAN_ZIP_HIGH(l) (SPAN_ZIP_LOW(l) + 2)
#define SPAN_EVENS(l) ((l) / 4 * 4 + (l) % 2 * 2 + (l) % 4 / 2 * 8)
#else
#define SPAN WIDTH
#define SPAN_ZIP_LOW ZIP_LOW
#define SPAN_ZIP_HIGH ZIP_HIGH
#define SPAN_EVENS EVENS
#endif
#define SPAN_ODDS(l) (SPAN_EVENS(l) + 1)
#define LOW_HALVES(l) ((l) % (LANES / 2) + (l) / (LANES / 2) * LANES)
#define HIGH_HALVES(l) (LOW_HALVES(l) + LANES / 2)

/* Each round turns the bits of (vector, lane) by one place, or `back`. */
INLINE void zip_rounds(vector *rows, size_t count, bool back)
{
    size_t half = count / 2, rounds = (size_t)__builtin_ctz((unsigned)count);
    UNROLLED for (size_t round = 0; round < rounds; round++)
    {
        vector next[LANES];
        UNROLLED for (size_t i = 0; i < half; i++)
        {
            if (back) {
                next[i] = SHUFFLE(rows[2 * i], rows[2 * i + 1], SPAN_EVENS);
                next[i + half] = SHUFFLE(rows[2 * i], rows[2 * i + 1], SPAN_ODDS);
            } else {
                next[2 * i] = SHUFFLE(rows[i], rows[i + half], SPAN_ZIP_LOW);
                next[2 * i + 1] = SHUFFLE(rows[i], rows[i + half], SPAN_ZIP_HIGH);
            }
        }
        UNROLLED for (size_t i = 0; i < count; i++) rows[i] = next[i];
    }
}

INLINE void swap_halves(vector *rows, size_t count, bool back)
{
    vector next[LANES];
    UNROLLED for (size_t i = 0; i < count / 2; i++)
    {
        size_t pair[] = {count > SPAN ? i : 2 * i, count > SPAN ? i + SPAN : 2 * i + 1};
        size_t apart[] = {i, i + count / 2};
        const size_t *from = back ? apart : pair, *to = back ? pair : apart;
        next[to[0]] = SHUFFLE(rows[from[0]], rows[from[1]], LOW_HALVES);
        next[to[1]] = SHUFFLE(rows[from[0]], rows[from[1]], HIGH_HALVES);
    }
    UNROLLED for (size_t i = 0; i < count; i++) rows[i] = next[i];
}

#if LANES == 16
/* Four 4 by 4 transposes of floats and then one of quarters, none of which needs a table. */
#define QUARTER_ZIP_LOW(l) ((l) / 4 * 4 + (l) % 4 / 2 + (l) % 2 * 16)
#define QUARTER_ZIP_HIGH(l) (QUARTER_ZIP_LOW(l) + 2)
#define EVEN_QUARTERS(l) ((l) / 4 * 8 + (l) % 4)
#define ODD_QUARTERS(l) (EVEN_QUARTERS(l) + 4)

INLINE void transpose(vector *rows)
{
    UNROLLED for (size_t round = 0; round < 4; round++)
    {
        vector next[16];
        UNROLLED for (size_t i = 0; i < 8; i++)
        {
            size_t a = i / 2 * 4 + i % 2, b = i / 4 * 8 + i % 4;
            if (round < 2) {
                next[2 * i] = SHUFFLE(rows[a], rows[a + 2], QUARTER_ZIP_LOW);
                next[2 * i + 1] = SHUFFLE(rows[a], rows[a + 2], QUARTER_ZIP_HIGH);
            } else {
                next[i] = SHUFFLE(rows[b], rows[b + 4], EVEN_QUARTERS);
                next[i + 8] = SHUFFLE(rows[b], rows[b + 4], ODD_QUARTERS);
            }
        }
        UNROLLED for (size_t i = 0; i < 16; i++) rows[i] = next[i];
    }
}
#endif

/* Lane l of vector i goes to place l count + i of the vectors set end to end. With as many vectors
 * as lanes, that is a transpose. */
INLINE void weave(vector *rows, size_t count)
{
#if LANES == 16
    if (count == 16) {
        transpose(rows);
        return;
    }
#endif
    zip_rounds(rows, count < SPAN ? count : SPAN, false);
    if (count > SPAN)
        zip_rounds(rows + SPAN, SPAN, false);
    if (LANES == 8)
        swap_halves(rows, count, false);
}

INLINE void unweave(vector *rows, size_t count)
{
    if (LANES == 8)
        swap_halves(rows, count, true);
    zip_rounds(rows, count < SPAN ? count : SPAN, true);
    if (count > SPAN)
        zip_rounds(rows + SPAN, SPAN, true);
}

#endif
