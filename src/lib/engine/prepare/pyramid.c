#include "engine/prepare/pyramid.h"

#include "base/numbers.h"

#include <string.h>

#define LOWEST_HZ 20.0
#define REACH 4 /* of the low-pass, 1 4 6 4 1 */

/* Level l passes about exp(-4^l w^2 / 3) of the power at w radians a sample. Weighted by 2^l and
 * summed over l, that is pi / w divided by this. */
#define SUM_TO_PINK 1.4186

/* Errors in the low levels count this many times over. The pyramid may read them 2 dB low, and
 * speech has twice pink noise's share of its energy there. */
#define MARGIN 3.0

static size_t halved(size_t length)
{
    return (length + REACH + 1) / 2;
}

void rb_pyramid_init(rb_pyramid *pyramid, size_t taps, double rate, const rb_kernels *kernels,
                     rb_pool *pool)
{
    /* Pink noise has a density of 1 / (f span), where white has 2 / rate. */
    double ratio = fmax(rate / 2 / LOWEST_HZ, 3), span = log(ratio);
    *pyramid = (rb_pyramid){.kernels = kernels, .taps = taps, .weight = {1 / span}};
    pyramid->levels =
        (size_t)rb_clamp(ceil(log2(ratio / SUM_TO_PINK)) - 1, RB_FIRST_LOW_LEVEL, RB_MAX_LEVELS);
    for (size_t level = 0, length = taps; level <= pyramid->levels; level++) {
        pyramid->offset[level + 1] = pyramid->offset[level] + length;
        length = halved(length);
        if (level > 0)
            pyramid->weight[level] = ldexp(SUM_TO_PINK / span, (int)level);
    }
    for (size_t i = 0; i < 2; i++)
        pyramid->work[i] = rb_pool_take(pool, taps + 4 * REACH, sizeof(float));
}

void rb_pyramid_build(const rb_pyramid *pyramid, float *levels, size_t length)
{
    float *from = pyramid->work[0] + REACH, *to = pyramid->work[1] + REACH;
    memcpy(from, levels, length * sizeof *from);
    memset(levels + pyramid->taps, 0, (rb_pyramid_size(pyramid) - pyramid->taps) * sizeof *from);
    for (size_t level = 1; level <= pyramid->levels; level++) {
        memset(from + length, 0, (REACH + 1) * sizeof *from);
        length = halved(length);
        pyramid->kernels->halve(to, from - REACH, length);
        /* A level has one sample for every 2^level taps. */
        float scale = (float)sqrt(ldexp(pyramid->weight[level], (int)level));
        pyramid->kernels->add_scaled(levels + pyramid->offset[level], to, scale, length);
        float *spare = from;
        from = to;
        to = spare;
    }
}

rb_energy rb_pyramid_product(const rb_pyramid *pyramid, const float *a, const float *b,
                             size_t length, bool bounding)
{
    double white = pyramid->kernels->dot(a, b, length), pink = pyramid->weight[0] * white;
    /* The last level reaches below 20 Hz. */
    for (size_t level = 1; level < pyramid->levels + bounding; level++) {
        length = halved(length);
        size_t at = pyramid->offset[level];
        pink += pyramid->kernels->dot(a + at, b + at, length);
    }
    return (rb_energy){white, bounding ? MARGIN * pink : pink};
}

double rb_pyramid_gain(const rb_pyramid *pyramid, size_t level, rb_energy mask)
{
    /* The levels up to this one weigh twice its own weight, in all. Only what that adds to the
     * weight that the taps already have is needed. */
    double scale = MARGIN * fmin(mask.white / mask.pink, 1), weight = pyramid->weight[level];
    return sqrt(rb_clamp((2 * weight * scale - 1) / weight, 0, scale));
}
