/* The layers of a stage's mask: a convolver for each, whose outputs add up. Most masks have one. */
#ifndef RB_ENGINE_LAYERS_H
#define RB_ENGINE_LAYERS_H

#include "engine/run/convolver.h"
#include "engine/run/moving_delay.h"

typedef struct rb_running_layer {
    rb_stage_design design; /* the stage's, as this layer's convolver is to see it */
    rb_settings settings;
    rb_prepared *prepared;
    rb_convolver convolver;

    /* With arrivals, the convolver's outputs are kept apart until each has had its own delay. */
    rb_moving_delay *delay;
    rb_routing delayed;
    float **undelayed;
} rb_running_layer;

typedef struct rb_layers {
    size_t count;
    rb_running_layer *layer;
    size_t inputs, outputs;
    float *sum[RB_MAX_CHANNELS], *part[RB_MAX_CHANNELS]; /* of those after the first */
} rb_layers;

/* Start them zeroed, and then prepare, init and reset them. They may share what `like` has
 * prepared. Both are false if memory is short; release them either way. */
bool rb_layers_prepare(rb_layers *layers, const rb_stage_design *design, rowband_form form,
                       size_t inputs, const rb_settings *settings, const rb_layers *like,
                       rb_pool *pool);
bool rb_layers_init(rb_layers *layers, rowband_form form, const rb_trajectory *trajectories,
                    const rb_settings *settings, rb_pool *pool);
void rb_layers_reset(rb_layers *layers);
void rb_layers_release(rb_layers *layers);

/* How many frames before those in hand they may ask the trajectories about. */
size_t rb_layers_lookback(const rb_layers *layers);

/* Filters in place. With more than a plain layer, `frames` is at most a block. */
void rb_layers_process(rb_layers *layers, float *const *sound, size_t frames);

#endif
