/* An engine: the stages of a design in series, between interleaved frames. */
#ifndef RB_ENGINE_ENGINE_H
#define RB_ENGINE_ENGINE_H

#include "engine/stage.h"

#define RB_CONTROLS (ROWBAND_CONTROL_BYPASS + 1)

struct rowband_engine {
    rb_design *design;
    rb_settings settings;
    int form; /* for every stage, or -1 */
    size_t inputs, outputs, latency;
    rb_stage *stages;
    rb_mixer mixer;
    float *sound[RB_MAX_CHANNELS];
    size_t filled; /* frames of the block */
    uint64_t bad_samples;
    rb_pool pool;

    /* Other threads set the controls and read the counts. */
    _Atomic double controls[RB_CONTROLS];
    atomic_bool controls_changed;
    _Atomic uint64_t blocks[RB_PATHS], shown_bad_samples, shown_bad_positions;
};

/* Takes its own share of the design. `like`, which may be NULL, is an engine of the same design
 * whose prepared banks are shared where they fit. A block of 0 is chosen. */
rowband_engine *rb_engine_new(rb_design *design, size_t inputs, rb_settings settings, int form,
                              const rowband_engine *like, rowband_error *error);

/* ROWBAND_POSITION. Any thread. */
double rb_engine_position(const rowband_engine *engine);

#endif
