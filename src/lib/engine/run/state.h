/* What a section keeps while sound flows through it, and how its work is cut into steps.
 *
 * A tail section has long blocks, and may not do a whole one in a single callback. Its work on a
 * block is one straight run of code, in which each costly call is guarded by rb_step_is_due(). That
 * code is run again in every callback, and each time only the next few steps are due. So the work
 * is spread evenly with no thread, and the same input always gives the same bits. */
#ifndef RB_ENGINE_RUN_STATE_H
#define RB_ENGINE_RUN_STATE_H

#include "dsp/ring.h"
#include "engine/plan/planner.h"
#include "engine/run/column_cache.h"
#include "engine/run/routing.h"

#define RB_BATCH 8 /* products in one step */

/* The work of a step, where a product of two spectra is 1. */
#define RB_STENCIL_WORK ((size_t)3)
#define RB_TRANSFORM_WORK ((size_t)6)

/* What flows in and out of a stage's sections. */
typedef struct rb_signals {
    /* Set up once */
    const rb_prepared *prepared;
    const rb_kernels *kernels;
    bool overlap_save; /* for a comb, and for a single column, where it is the quicker way */
    rb_routing routing;
    const rb_trajectory *trajectories;
    size_t axes;

    /* Carried from block to block */
    rb_ring input;         /* the past */
    rb_ring output;        /* the future, to which every section adds */
    rb_ring column_output; /* the same for each column, if the tail goes by column */
} rb_signals;

/* The spectra of a mask between columns, kept while it rests there. */
typedef struct rb_mixture {
    rb_cell of; /* no columns if it is of none */
    float *spectra;
    bool stale; /* they are being made in this block, from the parts */
    const float *parts[RB_MAX_CELL_COLUMNS];
} rb_mixture;

/* Routes that move together. */
typedef struct rb_group {
    const float **spectra; /* of each term of the plan */
    size_t channel_size;   /* floats in one channel of those */
    rb_mixture *mixture;
    rb_planner planner;
} rb_group;

/* What the direct path has made for an output, and not yet handed over. The rest is zero. */
typedef struct rb_direct_sum {
    float *sound;     /* from the block's first frame */
    size_t low, high; /* the frames that have been written to */
    size_t summed;    /* frames of input that are in those */
} rb_direct_sum;

typedef struct rb_column_sums rb_column_sums;

typedef struct rb_section_state {
    /* Set up once */
    rb_signals *signals;
    const rb_section *section;
    rb_tap_range range;
    bool by_column;
    size_t groups; /* none if it goes by column */
    size_t slots;  /* spectra in each delay line */
    bool holds;    /* the direct path keeps a sum for each output until the block ends */

    /* Carried from block to block */
    rb_group *group;
    rb_column_cache cache;
    float *delay_lines; /* see delay_line.h */
    int64_t line_end;   /* the first block that those know nothing of */
    float *early;       /* NULL, or for each output the known part of the next block's sum */
    rb_column_sums *column_sums; /* or NULL */

    /* One block's */
    int64_t first, index; /* its first frame, and which block it is */
    size_t slot;          /* its place in the delay lines */
    size_t from, to;      /* the frames in hand */
    size_t missing;       /* overlap-save: spectra that the lines need for those */
    bool due;             /* overlap-add: the lines hold sums for it that are still to be taken */
    rb_direct_sum *direct;
    size_t work_done, due_from, due_to, all_work;
    size_t planning; /* the work that a tail's plans took, before its steps */

    /* Scratch */
    float *work;            /* for the transforms */
    float *sums;            /* a spectrum; for overlap-add, one for each output */
    bool *summing;          /* for each output: its sum has been begun */
    float *sound, *weights; /* two blocks, and one */
    float *batch;           /* RB_BATCH spectra with margins */
    size_t stride;          /* floats from one of those to the next */
    rb_unfolded unfolded;   /* a conv's input spectrum, as stencils read it */
} rb_section_state;

void rb_section_state_init(rb_section_state *state, rb_signals *signals, const rb_section *section,
                           const rb_settings *settings, rb_pool *pool);
void rb_section_state_reset(rb_section_state *state);

static inline rb_group *rb_route_group(const rb_section_state *state, const rb_route *route)
{
    return &state->group[rb_group_of(&state->signals->routing, route)];
}

static inline const rb_plan *rb_route_plan(const rb_section_state *state, const rb_route *route)
{
    return &rb_route_group(state, route)->planner.plan;
}

static inline bool rb_plan_has_terms(const rb_plan *plan)
{
    return plan->terms.count > 0 && plan->terms.partitions > 0;
}

static inline bool rb_step_is_due(rb_section_state *state, size_t work)
{
    size_t before = state->work_done;
    state->work_done += work;
    return before >= state->due_from && before < state->due_to;
}

/* True if all terms may go through one kernel. That would be too large a step for the tail. */
static inline bool rb_fits_one_step(const rb_section_state *state, const rb_plan *plan)
{
    return state->range.first_tap == 0 && plan->terms.partitions <= RB_FEW_PARTITIONS;
}

/* Called between kernels, while the memory bus is idle. */
static inline void rb_prefetch_between(rb_group *group)
{
    if (group->planner.prefetch.shares)
        rb_prefetch_share(&group->planner.prefetch);
}

#endif
