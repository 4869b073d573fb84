/* The planner: for each block of a section, it chooses the cheapest path that keeps to the
 * tolerance. Channels that move together, a group, share one. */
#ifndef RB_ENGINE_PLAN_PLANNER_H
#define RB_ENGINE_PLAN_PLANNER_H

#include "engine/plan/curve_fit.h"
#include "engine/plan/plan.h"
#include "engine/plan/prefetch.h"

#define RB_SHORT_MASK 8 /* taps that are quicker without transforms while still, and then exact */

typedef struct rb_planner {
    /* Set up once */
    const rb_prepared *prepared;
    const rb_section *section;
    const rb_trajectory *trajectory;
    size_t group;
    rowband_path forced;
    double channels;                      /* that share the plan, and so the cost of making it */
    bool worth_fitting[RB_MAX_TERMS + 1]; /* stencils, for so many terms */
    size_t most_columns;                  /* that a block can touch */
    rb_curve_fitter fitter;

    /* Carried from block to block */
    rb_block_curve block_curve;
    rb_prefetch prefetch;
    double last_position; /* where the last block ended, for a tail that works ahead */
    size_t moves;         /* of the trajectory, then */

    /* One block's result */
    rb_plan plan;

    /* Scratch: a flag for each column */
    bool *seen;
} rb_planner;

void rb_planner_init(rb_planner *planner, const rb_prepared *prepared, const rb_section *section,
                     const rb_trajectory *trajectory, size_t group, size_t channels,
                     const rb_settings *settings, rb_pool *pool);
void rb_planner_reset(rb_planner *planner);

/* Plans the frames from `first`: a whole block, unless only the direct path is open. */
void rb_plan_block(rb_planner *planner, int64_t first, size_t frames);

#endif
