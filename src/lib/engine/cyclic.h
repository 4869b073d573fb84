/* The paper's cyclic product, from a linear one, with the work spread over every period.
 *
 * A conv filters a period and then silence, and folds the second half of the result onto the first.
 * A comb filters the period twice, and keeps the second half. Either way the first half can be
 * worked as the sound comes in, and the second as it goes out, while the next period is coming in.
 * So two convolvers take the periods in turn. */
#ifndef RB_ENGINE_CYCLIC_H
#define RB_ENGINE_CYCLIC_H

#include "engine/run/convolver.h"

typedef struct rb_cyclic_turn {
    rb_convolver *convolver;
    float *sound[RB_MAX_CHANNELS]; /* two periods, which are filtered in place */
    size_t filtered;               /* frames of those */
} rb_cyclic_turn;

typedef struct rb_cyclic {
    size_t period, channels;
    bool comb;
    rb_convolver second;
    rb_cyclic_turn turn[2];
    size_t incoming; /* the turn that takes the input */
    size_t phase;
} rb_cyclic;

/* `first` is ready, and the second is made like it. Its count of blocks stands for both. NULL if
 * memory is short. */
rb_cyclic *rb_cyclic_new(rb_convolver *first, const rb_stage_design *design, rowband_form form,
                         const rb_settings *settings, rb_pool *pool);

/* The next frame is this one of a period. */
void rb_cyclic_reset(rb_cyclic *cyclic, size_t phase);

/* In place, and late by a period less one frame. */
void rb_cyclic_process(rb_cyclic *cyclic, float *const *sound, size_t frames);

#endif
