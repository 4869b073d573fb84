/* A convolver: the sections of one stage, from its inputs to its outputs, with no latency.
 *
 * It cuts each call at the ends of blocks. For each part it stores the input, runs the head, and
 * takes what the sections have added to the output. After a whole block, the tail does a share of
 * its work. */
#ifndef RB_ENGINE_RUN_CONVOLVER_H
#define RB_ENGINE_RUN_CONVOLVER_H

#include "engine/run/state.h"

typedef struct rb_convolver {
    rb_signals signals;
    size_t inputs;
    rb_section_state *states; /* one for each section */
    int64_t now;
    size_t filled; /* frames of the head's block */
    uint64_t blocks[RB_PATHS];

    double *positions;
    rb_frame_weights
        frame_weights; /* these three weight the columns of a tail that goes by column */
    float *weights, *sound;
} rb_convolver;

/* The channels that come out, or 0 if the mask does not fit so many inputs. */
size_t rb_convolver_outputs(const rb_stage_design *design, size_t inputs);

/* How many frames before those in hand a convolver may ask its trajectories about. */
size_t rb_convolver_lookback(const rb_prepared *prepared);

/* It reads one trajectory for each axis of a space, or else just one. False if memory is short. It
 * must not move, and needs a reset before use. */
bool rb_convolver_init(rb_convolver *convolver, const rb_prepared *prepared,
                       const rb_stage_design *design, rowband_form form, size_t inputs,
                       const rb_trajectory *trajectories, const rb_settings *settings,
                       rb_pool *pool);
void rb_convolver_reset(rb_convolver *convolver);

/* Any number of frames of each channel, which the trajectories must have passed. An output may be
 * an input. */
void rb_convolver_process(rb_convolver *convolver, const float *const *in, float *const *out,
                          size_t frames);

#endif
