/* Adding a block's result to the stage's output. */
#ifndef RB_ENGINE_RUN_OUTPUT_H
#define RB_ENGINE_RUN_OUTPUT_H

#include "engine/run/state.h"

/* Adds to a route's output, from `offset` frames after the block's own. */
void rb_emit(const rb_section_state *state, const rb_route *route, size_t offset,
             const float *sound, size_t count);

/* Makes state->sound of one or both halves of a spectrum's window. */
void rb_spectrum_to_sound(const rb_section_state *state, const float *spectrum, size_t halves);

/* Adds the sound of a spectrum: both halves for overlap-add, and the first for overlap-save. */
void rb_emit_spectrum(const rb_section_state *state, const rb_route *route, const float *spectrum);

#endif
