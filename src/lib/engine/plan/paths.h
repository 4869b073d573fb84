/* Choosing among the paths, by the cost model, once the weights are known. Each rb_plan_ function
 * here finishes a plan. */
#ifndef RB_ENGINE_PLAN_PATHS_H
#define RB_ENGINE_PLAN_PATHS_H

#include "engine/plan/planner.h"

void rb_paths_init(rb_planner *planner, rb_pool *pool);

static inline bool rb_must_go_direct(const rb_planner *planner)
{
    return !planner->setup.prepared->transforms || planner->for_few ||
           (planner->forced == ROWBAND_PATH_DIRECT && planner->plan.terms.bands == RB_ALL_BANDS);
}

/* Stencils are for whole blocks. */
static inline bool rb_may_take_bands(const rb_planner *planner, size_t terms)
{
    return terms <= RB_MAX_TERMS && planner->worth_fitting[terms] &&
           planner->plan.terms.frames == planner->setup.section->partitions.range.block;
}

/* True if the terms in hand, weighted in time, cost no more than the direct path would. */
bool rb_terms_are_affordable(const rb_planner *planner);

/* For a mask that rests at plan.rest. */
void rb_plan_rest(rb_planner *planner);

/* For the terms in hand, if there are stencils whose harm is no more than `allowed` squared. */
bool rb_plan_bands(rb_planner *planner, double allowed);

/* For any terms.frame_weights at all. */
void rb_plan_frame_by_frame(rb_planner *planner);

#endif
