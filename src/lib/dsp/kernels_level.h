/* The kernel that follows a sound's level; see motion/follower.c.
 *
 * Each frame depends on the one before. But a run of frames can be worked out as if silence came
 * before it, in a few shifts of a vector, and what the past leaves is added afterwards. */
#ifndef RB_DSP_KERNELS_LEVEL_H
#define RB_DSP_KERNELS_LEVEL_H

#include "dsp/kernels.h"
#include "dsp/kernels_vector.h"

#include <math.h>

typedef uint64_t double_bits __attribute__((vector_size(sizeof(doubles))));

#define LATER_BY(frames, l) ((l) < 2 * (frames) ? (l) + LANES : (l)-2 * (frames))
#define ONE_LATER(l) LATER_BY(1, l)
#define TWO_LATER(l) LATER_BY(2, l)
#define FOUR_LATER(l) LATER_BY(4, l)
#define LAST_FRAME(l) (LANES - 2 + (l) % 2)
#define MOVED(frames, f) ((doubles)SHUFFLE((vector)(frames), (vector){0}, f))

/* The mantissa m is brought between 1 / sqrt 2 and sqrt 2, where the series of
 * ln m = 2 atanh((m - 1) / (m + 1)) is good to 5e-13. */
INLINE doubles logarithm(doubles x)
{
    const uint64_t one = (uint64_t)1023 << 52, root_half = 0x3fe6a09e667f3bcdU;
    double_bits exponent = ((double_bits)x + (one - root_half)) >> 52;
    doubles mantissa = (doubles)((double_bits)x + one - (exponent << 52));
    doubles octaves = (doubles)(exponent | (uint64_t)(1023 + 52) << 52) - (0x1p52 + 1023);
    doubles z = (mantissa - 1) / (mantissa + 1), z2 = z * z, z4 = z2 * z2;
    doubles high = 2.0 / 9 + z2 * (2.0 / 11) + z4 * (2.0 / 13);
    return M_LN2 * octaves + z * (2 + z2 * (2.0 / 3) + z4 * (2.0 / 5 + z2 * (2.0 / 7) + z4 * high));
}

INLINE doubles peaks_after_silence(doubles x, const double *release)
{
    x = greater(x, release[0] * MOVED(x, ONE_LATER));
    if (DOUBLES > 2)
        x = greater(x, release[1] * MOVED(x, TWO_LATER));
    if (DOUBLES > 4)
        x = greater(x, release[3] * MOVED(x, FOUR_LATER));
    return x;
}

INLINE doubles levels_after_silence(doubles peaks, const double *attack)
{
    doubles x = (1 - attack[0]) * peaks;
    x += attack[0] * MOVED(x, ONE_LATER);
    if (DOUBLES > 2)
        x += attack[1] * MOVED(x, TWO_LATER);
    if (DOUBLES > 4)
        x += attack[3] * MOVED(x, FOUR_LATER);
    return x;
}

/* In three passes, since short loops let the processor work on several vectors at once. */
static rb_level follow(double *restrict values, size_t count, const rb_ballistics *restrict how,
                       rb_level before)
{
    doubles *first = (doubles *)values, *end = (doubles *)(values + count);
    doubles release = *(const doubles *)how->release, attack = *(const doubles *)how->attack;
    doubles peak = before.peak - (doubles){0}, level = before.level - (doubles){0};
    for (doubles *at = first; at < end; at++) {
        doubles own = peaks_after_silence(*at, how->release);
        *at = greater(own, release * peak);
        peak = greater(MOVED(own, LAST_FRAME), release[DOUBLES - 1] * peak);
    }
    for (doubles *at = first; at < end; at++) {
        doubles own = levels_after_silence(*at, how->attack);
        *at = own + attack * level;
        level = MOVED(own, LAST_FRAME) + attack[DOUBLES - 1] * level;
    }
    for (doubles *at = first; at < end; at++) {
        doubles position = how->at_unity + how->per_neper * logarithm(*at);
        *at = lesser(greater(position, (doubles){0}), 1 - (doubles){0});
    }
    return (rb_level){peak[0], level[0]};
}

#endif
