/* Making a bank from a mask that can be designed at any position. */
#ifndef RB_MASK_DESIGNED_SAMPLER_H
#define RB_MASK_DESIGNED_SAMPLER_H

#include "base/warnings.h"
#include "mask/bank.h"

/* The most that a designer spends on columns. */
#define RB_MAX_DESIGNED_BYTES ((size_t)128 << 20)

/* What a designer works to. */
typedef struct rb_target {
    double rate;
    double error_db;  /* of interpolation, against a new design at the same position */
    size_t max_bytes; /* of the bank */
    rb_warnings *warnings;
    rowband_error *error;
} rb_target;

typedef struct rb_column_maker {
    size_t taps, width, origin; /* as in rb_bank */
    size_t pieces;              /* equal stretches of position that are smooth; 0 if it is still */
    /* Writes `width` taps for a position in 0..1, and the tap they start at. On failure, it fills
     * in the target's error. */
    bool (*make)(void *context, double position, float *taps, size_t *start);
    void *context;
} rb_column_maker;

/* A one-channel cubic bank with as few columns as meet the target. If memory runs out first, or
 * the mask has a corner that no cubic can follow, it warns and does its best. NULL on failure. */
rb_bank *rb_sample_columns(const rb_column_maker *maker, const rb_target *target);

#endif
