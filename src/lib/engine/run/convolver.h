/* A convolver: the sections of one stage, from its inputs to its outputs, with no latency.
 *
 * It cuts each call at the ends of the head's blocks. For each part it stores the input, runs the
 * head, and takes what the sections have added to the output. After a whole block, the tail does a
 * share of its work. A block that will come in several calls is given to the short head instead. */
#ifndef RB_ENGINE_RUN_CONVOLVER_H
#define RB_ENGINE_RUN_CONVOLVER_H

#include "engine/run/by_column.h"

typedef struct rb_convolver {
    /* Set up once */
    rb_signals signals;
    size_t inputs;
    size_t counted_block;          /* the caller's, by which paths are counted */
    rb_section_state *states;      /* one for each section */
    rb_section_state *short_head;  /* or NULL */
    rb_column_mixer *column_mixer; /* or NULL */

    /* Carried from call to call */
    int64_t now, next_count;
    rb_section_state *head; /* whichever has this block */
    size_t filled;          /* frames of that head's block */
    int64_t choose_at;      /* the end of the long head's */
    uint64_t blocks[RB_PATHS];
} rb_convolver;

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
