/* A cubic bank with a given number of evenly spaced columns. sampler.h chooses that number. */
#ifndef RB_MASK_DESIGNED_EVEN_COLUMNS_H
#define RB_MASK_DESIGNED_EVEN_COLUMNS_H

#include "mask/designed/extent.h"
#include "mask/designed/gains.h"
#include "mask/designed/target.h"

enum {
    RB_DIFFERENCE_COLUMNS = 5, /* in a fourth difference */
    RB_EXTRA_COLUMNS = 3,      /* of a piece, beyond one for each step */
    RB_MAX_FEW_COLUMNS = 13
};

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

/* A run of evenly spaced columns: column `first` + i is at step `step` + i of `steps`. */
typedef struct rb_column_run {
    size_t first, count, step, steps;
} rb_column_run;

static inline double rb_run_position(rb_column_run columns, size_t i)
{
    return (double)(columns.step + i) / (double)columns.steps;
}

/* A piece's columns, without the guard at each end. */
rb_column_run rb_run_of_piece(size_t piece, size_t pieces, size_t steps);

/* A whole bank, with `steps` of position in each piece. NULL on failure. */
rb_bank *rb_make_even_columns(const rb_column_maker *maker, size_t steps, rowband_error *error);

/* The steps that such a bank was made with. */
size_t rb_sampled_steps(const rb_bank *bank);

/* A bank of one run alone, of at most RB_MAX_FEW_COLUMNS. NULL on failure. */
rb_bank *rb_make_few_columns(const rb_column_maker *maker, rb_column_run columns,
                             rowband_error *error);

#endif
