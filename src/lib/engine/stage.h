/* A stage: the layers of a mask, with its boundary, mix and gain. */
#ifndef RB_ENGINE_STAGE_H
#define RB_ENGINE_STAGE_H

#include "engine/cyclic.h"
#include "engine/layers.h"
#include "engine/mixer.h"

typedef struct rb_stage {
    const rb_stage_design *design;
    rowband_form form;
    /* One for each axis of a space, or else just one; and then one for a `mix` that moves. */
    rb_trajectory *trajectories;
    size_t trajectory_count;
    rb_layers layers;
    size_t outputs;
    size_t latency, latency_before;
    bool mixes;
    rb_mixer mixer;
    rb_cyclic *cyclic; /* or NULL */
} rb_stage;

/* The stage starts zeroed, with its design, form and latency_before filled in. It may share what
 * `like` has prepared. False if memory is short; release it either way. */
bool rb_stage_init(rb_stage *stage, size_t inputs, double rate, const rb_settings *settings,
                   const rb_stage *like, rb_pool *pool);
void rb_stage_release(rb_stage *stage);
void rb_stage_reset(rb_stage *stage, int64_t frame);

/* Filters up to a block in place. */
void rb_stage_process(rb_stage *stage, float *const *sound, const rb_heard *side, size_t frames);

#endif
