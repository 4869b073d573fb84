/* Vectors of LANES floats, which the including file defines, in the compiler's portable notation.
 */
#ifndef RB_DSP_KERNELS_VECTOR_H
#define RB_DSP_KERNELS_VECTOR_H

#include <stddef.h>
#include <stdint.h>

typedef float vector __attribute__((vector_size(LANES * sizeof(float)), aligned(4), may_alias));
typedef int32_t lane_indices __attribute__((vector_size(LANES * sizeof(int32_t))));
typedef double doubles __attribute__((vector_size(LANES * sizeof(float)), aligned(8), may_alias));

#define WIDTH ((size_t)LANES)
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

#if LANES == 8
/* AVX2 zips in one instruction only within each half of a vector, so halves swap separately. */
#define HALF_ZIP_LOW(l) ((l) / 4 * 4 + (l) % 4 / 2 + (l) % 2 * 8)
#define HALF_ZIP_HIGH(l) (HALF_ZIP_LOW(l) + 2)
#define LOW_HALVES(l) ((l) % 4 + (l) / 4 * 8)
#define HIGH_HALVES(l) (LOW_HALVES(l) + 4)

INLINE void transpose(vector *rows)
{
    vector next[8];
    UNROLLED for (size_t round = 0; round < 2; round++)
    {
        UNROLLED for (size_t i = 0; i < 4; i++)
        {
            size_t from = i / 2 * 4 + i % 2;
            next[2 * i] = SHUFFLE(rows[from], rows[from + 2], HALF_ZIP_LOW);
            next[2 * i + 1] = SHUFFLE(rows[from], rows[from + 2], HALF_ZIP_HIGH);
        }
        UNROLLED for (size_t i = 0; i < 8; i++) rows[i] = next[i];
    }
    UNROLLED for (size_t i = 0; i < 4; i++)
    {
        rows[i] = SHUFFLE(next[i], next[i + 4], LOW_HALVES);
        rows[i + 4] = SHUFFLE(next[i], next[i + 4], HIGH_HALVES);
    }
}
#else
/* Each zip turns the bits of (row, lane) by one place. */
INLINE void transpose(vector *rows)
{
    UNROLLED for (size_t round = 0; round < (LANES == 4 ? 2 : 4); round++)
    {
        vector next[LANES];
        UNROLLED for (size_t i = 0; i < WIDTH / 2; i++)
        {
            next[2 * i] = SHUFFLE(rows[i], rows[i + WIDTH / 2], ZIP_LOW);
            next[2 * i + 1] = SHUFFLE(rows[i], rows[i + WIDTH / 2], ZIP_HIGH);
        }
        UNROLLED for (size_t i = 0; i < WIDTH; i++) rows[i] = next[i];
    }
}
#endif

#endif
