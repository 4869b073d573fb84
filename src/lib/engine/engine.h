/* An engine: the stages of a design in series, between interleaved frames. */
#ifndef RB_ENGINE_ENGINE_H
#define RB_ENGINE_ENGINE_H

#include "engine/handles.h"

#define RB_CONTROLS (ROWBAND_CONTROL_TIME + 1)

struct rowband_engine {
    rb_design *design;
    rb_settings settings;
    int form; /* for every stage, or -1 */
    size_t inputs, outputs, latency;
    size_t widest; /* the most channels that the sound has on its way */
    rb_stage *stages;
    rb_mixer mixer;
    rb_trajectory mix;            /* that axis, unless a stage has it */
    rb_trajectory **trajectories; /* all of them */
    size_t trajectory_count;
    rb_handles handles;
    const float *side; /* for the next call */
    size_t side_channels;
    float *sound[RB_MAX_CHANNELS];
    size_t filled; /* frames of the block */
    uint64_t bad_samples;
    rb_pool pool;

    /* Other threads set the controls and read the counts. */
    _Atomic double controls[RB_CONTROLS];
    atomic_uint changed; /* a bit for each control; the position's stands for all the handles */
    _Atomic uint64_t blocks[RB_PATHS], shown_bad_samples, shown_bad_positions;
};

/* Takes its own share of the design. `like`, which may be NULL, is an engine of the same design
 * whose prepared banks are shared where they fit. A block of 0 is chosen. */
rowband_engine *rb_engine_new(rb_design *design, size_t inputs, rb_settings settings, int form,
                              const rowband_engine *like, rowband_error *error);

/* Any thread. */
void rb_engine_set_handle(rowband_engine *engine, rb_handle *handle, double value,
                          double glide_seconds);

/* Acts on the controls that have been set since it was last called. */
void rb_engine_follow_controls(rowband_engine *engine);

#endif
