/* A walk through a space: frames cut into runs, each within one cell, with that cell's weights as
 * polynomials in time.
 *
 * To ask the space about every frame would cost more than the filtering. So the frames are first
 * cut into stretches over which every axis is a polynomial. Within a stretch the space is asked at
 * more and more moments, until two in a row are where the others foretold. A run ends early where
 * it leaves its cell. Round a kink or a jump, runs shrink to single frames, which are exact.
 * So they do where the motion rushes from cell to cell, and a run would not repay its questions. */
#ifndef RB_ENGINE_PLAN_CELL_RUNS_H
#define RB_ENGINE_PLAN_CELL_RUNS_H

#include "dsp/kernels.h"
#include "engine/plan/lookahead.h"
#include "mask/space.h"

#define RB_CELL_POWERS 20

/* Its columns are those of the walk's cell. Time is -1 at its first frame and 1 at its last. */
typedef struct rb_cell_run {
    size_t first, frames; /* counted from the start of the walk */
    size_t powers;        /* 1 if it does not move; the cell then has the weights too */
    double weights[RB_MAX_CELL_COLUMNS * RB_CELL_POWERS]; /* each one's coefficients, end to end */
    double size; /* the least root of the sum of (weight times norm) squared */
} rb_cell_run;

typedef struct rb_walk_setup {
    const rb_space *space;
    size_t source;
    const rb_trajectory *trajectories; /* one for each axis */
    size_t axes;
    size_t group;       /* of those that have several */
    bool ahead;         /* see lookahead.h */
    const float *norms; /* what an error in each column's weight counts for; NULL for 1 */
    double accuracy;    /* of the weights, as a share of a run's size */
    const rb_kernels *kernels;
} rb_walk_setup;

typedef struct rb_walk_axis {
    rb_lookahead lookahead;
    bool sampled; /* `values` has every frame of the walk */
    double *values;
    rb_curve curve; /* over the stretch */
} rb_walk_axis;

typedef struct rb_cell_walk {
    rb_walk_setup setup;
    rb_walk_axis *axis;

    /* One walk's */
    int64_t start;
    size_t frames, at;
    size_t asked; /* questions put to the space, which are most of its cost */
    size_t crossings;
    bool rushes; /* as the walk before it did, so that every frame is taken by itself */
    size_t stretch_first, stretch_end, next_stretch;
    bool smooth;        /* the axes' curves hold over the stretch */
    size_t singles_end; /* frames before this are taken one by one */

    /* The last run */
    size_t too_long; /* frames that lately would not fit one polynomial; or 0 */
    rb_cell cell;
    rb_cell_run run;
    size_t last_stay; /* the frames of the last that left its cell */
} rb_cell_walk;

/* For walks of up to `most_frames`. */
void rb_cell_walk_init(rb_cell_walk *walk, const rb_walk_setup *setup, size_t most_frames,
                       rb_pool *pool);
void rb_cell_walk_reset(rb_cell_walk *walk);
void rb_cell_walk_start(rb_cell_walk *walk, int64_t first, size_t frames);

/* The next run, or NULL after the last. */
const rb_cell_run *rb_cell_walk_next(rb_cell_walk *walk);

#endif
