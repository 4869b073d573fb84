/* Adding a block's result to the stage's output. */
#ifndef RB_ENGINE_RUN_OUTPUT_H
#define RB_ENGINE_RUN_OUTPUT_H

#include "engine/run/state.h"

/* Adds frames `from` to `to` of a sound that starts with the block. */
static inline void rb_emit(const rb_section_state *state, size_t output, const float *sound,
                           size_t from, size_t to)
{
    rb_future_add(&state->signals->output, output,
                  state->first + (int64_t)(state->range.first_tap + from), sound + from, to - from,
                  state->signals->kernels);
}

/* Makes state->sound of one or both halves of a spectrum's window. */
void rb_spectrum_to_sound(const rb_section_state *state, const float *spectrum, size_t halves);

/* Adds the sound of a spectrum: the frames in hand, and for overlap-add all that follows them. */
void rb_emit_spectrum(const rb_section_state *state, size_t output, const float *spectrum);

#endif
