/* Making a bank from a mask that can be designed at any position. */
#ifndef RB_MASK_DESIGNED_SAMPLER_H
#define RB_MASK_DESIGNED_SAMPLER_H

#include "mask/designed/extent.h"
#include "mask/designed/gains.h"
#include "mask/designed/target.h"

/* The most that a designer spends on the columns of one axis. */
#define RB_MAX_DESIGNED_BYTES ((size_t)128 << 20)

typedef struct rb_column_maker {
    size_t taps, width, origin; /* as in rb_bank */
    size_t pieces;              /* equal stretches of position that are smooth; 0 if it is still */
    const rb_landmarks *landmarks; /* positions that must be looked at; may be NULL */
    size_t least_steps;            /* of a piece, if a mask much like it is known to need them */
    bool is_ragged;                /* else every extent is `width` taps */
    bool is_flat; /* its errors are no louder in the bass, so white noise is test enough */

    /* Where the taps for a position in 0..1 lie, and those taps. On failure, each fills in the
     * target's error. */
    bool (*find_extent)(void *context, double position, rb_tap_extent *extent);
    bool (*make)(void *context, double position, float *taps);
    void *context;
} rb_column_maker;

/* A one-channel cubic bank with as few columns as meet the target. If memory runs out first, or
 * the mask has a corner that no cubic can follow, it warns and does its best. NULL on failure. */
rb_bank *rb_sample_columns(const rb_column_maker *maker, const rb_target *target);

/* The steps of position in each piece of such a bank. */
size_t rb_sampled_steps(const rb_bank *bank);

#endif
