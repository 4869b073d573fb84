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

#define RB_BATCH 8 /* products in one step */

/* What flows in and out of a stage's sections. */
typedef struct rb_signals {
    /* Set up once */
    const rb_prepared *prepared;
    const rb_kernels *kernels;
    bool overlap_save; /* for a comb, and for a single column, where it is the quicker way */
    size_t routes, outputs;
    rb_route route[RB_MAX_CHANNELS];
    const rb_trajectory *trajectory;

    /* Carried from block to block */
    rb_ring input;         /* the past */
    rb_ring output;        /* the future, to which every section adds */
    rb_ring column_output; /* the same for each column, if the tail goes by column */
} rb_signals;

/* The spectra of a position between columns, kept while it stays there. */
typedef struct rb_still_spectra {
    double coordinate; /* NaN if they are of none */
    float *spectra;
    bool stale; /* they are being made in this block */
} rb_still_spectra;

typedef struct rb_section_state {
    /* Set up once */
    rb_signals *signals;
    const rb_section *section;
    rb_tap_range range;
    bool by_column;
    size_t groups; /* none if it goes by column */
    size_t slots;  /* spectra in each route's delay line */

    /* Carried from block to block */
    rb_planner *planners;     /* one for each group */
    rb_still_spectra *stills; /* the same */
    float *delay_line;        /* see delay_line.h */
    size_t slot;              /* this block's place in it */
    float *early;             /* NULL, or for each route the known part of the next block's sum */

    /* One block's. Only its first `filled` frames have come in; the delay line is changed only if
     * that is all of them, and only output from frame `from` to frame `to` counts. */
    int64_t first, from, to;
    size_t frames, filled;
    size_t step, first_step, end_step, steps;

    /* Scratch */
    float *work;            /* for the transforms */
    float *sum;             /* a spectrum */
    float *sound, *weights; /* two blocks, and one */
    float *direct;          /* the direct path's output; zero between blocks */
    float *batch;           /* RB_BATCH spectra with margins */
    size_t stride;          /* floats from one of those to the next */
    rb_unfolded unfolded;   /* a conv's input spectrum, as stencils read it */
} rb_section_state;

void rb_section_state_init(rb_section_state *state, rb_signals *signals, size_t index,
                           const rb_settings *settings, rb_pool *pool);
void rb_section_state_reset(rb_section_state *state);

static inline const rb_plan *rb_route_plan(const rb_section_state *state, const rb_route *route)
{
    return &state->planners[route->source].plan;
}

static inline bool rb_step_is_due(rb_section_state *state)
{
    size_t step = state->step++;
    return step >= state->first_step && step < state->end_step;
}

/* True if all terms may go through one kernel. That would be too large a step for the tail. */
static inline bool rb_fits_one_step(const rb_section_state *state, size_t partitions)
{
    return state->range.first_tap == 0 && partitions <= RB_FEW_PARTITIONS;
}

/* Called between kernels, while the memory bus is idle. */
static inline void rb_prefetch_between(const rb_section_state *state, const rb_route *route)
{
    if (!state->by_column)
        rb_prefetch_share(&state->planners[route->source].prefetch);
}

#endif
