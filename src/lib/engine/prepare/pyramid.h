/* What a mask makes of pink noise, without a transform.
 *
 * The tolerance holds for pink noise as well as white, so a mask and its error are each measured
 * with a weight of 1/f too. A pyramid does that in time: each level is the one before, low-passed
 * and at half the rate. Give every level twice the weight of the last, down to 20 Hz, and their
 * energies add up to the pink one within 2 dB. */
#ifndef RB_ENGINE_PREPARE_PYRAMID_H
#define RB_ENGINE_PREPARE_PYRAMID_H

#include "base/memory.h"
#include "dsp/kernels.h"

#define RB_MAX_LEVELS 20

/* Of the output, for each noise at an energy of 1. */
typedef struct rb_energy {
    double white, pink;
} rb_energy;

typedef struct rb_pyramid {
    const rb_kernels *kernels;
    size_t taps, levels;
    /* Level 0 is the taps. The others are stored end to end, times the root of their weight. */
    size_t offset[RB_MAX_LEVELS + 2];
    double weight[RB_MAX_LEVELS + 1];
    float *work[2];
} rb_pyramid;

void rb_pyramid_init(rb_pyramid *pyramid, size_t taps, double rate, const rb_kernels *kernels,
                     rb_pool *pool);

/* Floats in all the levels. */
static inline size_t rb_pyramid_size(const rb_pyramid *pyramid)
{
    return pyramid->offset[pyramid->levels + 1];
}

/* Fills in the levels above level 0, which is silent from tap `length` on. */
void rb_pyramid_build(const rb_pyramid *pyramid, float *levels, size_t length);

/* The inner products of two masks, one of them silent from tap `length` on. The pink one errs low,
 * as is safe for the size of a mask, unless it is to bound an error. */
rb_energy rb_pyramid_product(const rb_pyramid *pyramid, const float *a, const float *b,
                             size_t length, bool bounding);

/* An error is within the tolerance on both noises if its energy is within that of min(white, pink),
 * once each level from RB_FIRST_LOW_LEVEL on, times this gain, has been set beside its taps. */
#define RB_FIRST_LOW_LEVEL 3
double rb_pyramid_gain(const rb_pyramid *pyramid, size_t level, rb_energy mask);

#endif
