/* A stage: a convolver with its boundary, mix and gain. */
#ifndef RB_ENGINE_STAGE_H
#define RB_ENGINE_STAGE_H

#include "engine/mixer.h"
#include "engine/run/convolver.h"

typedef struct rb_stage {
    const rb_stage_design *design;
    rb_prepared *prepared;
    rowband_form form;
    rb_trajectory trajectory;
    double *positions; /* scratch, for a block */
    uint64_t bad_positions;
    rb_convolver convolver;
    size_t outputs;
    size_t latency, latency_before;
    bool mixes;
    rb_mixer mixer;
    bool driven; /* by the position control */

    /* A cyclic mask waits for whole periods: what is coming in, and what is going out. */
    size_t period, phase;
    float *incoming[RB_MAX_CHANNELS], *outgoing[RB_MAX_CHANNELS];

    /* For other threads: the last position, or NaN if it is the motion's own at that frame. */
    _Atomic double shown_position;
    _Atomic int64_t shown_frame;
} rb_stage;

/* The stage starts zeroed, with its design, form and latency_before filled in. It may share the
 * prepared bank `like`. False if memory is short; release it either way. */
bool rb_stage_init(rb_stage *stage, size_t inputs, double rate, const rb_settings *settings,
                   rb_prepared *like, rb_pool *pool);
void rb_stage_release(rb_stage *stage);
void rb_stage_reset(rb_stage *stage, int64_t frame);

/* Filters up to a block in place. `positions` may be NULL. */
void rb_stage_process(rb_stage *stage, float *const *sound, const double *positions, size_t frames);

/* Leaves the position where rb_stage_position() finds it, from any thread. */
void rb_stage_show(rb_stage *stage);
double rb_stage_position(const rb_stage *stage);

#endif
