#include "engine/run/output.h"

#include <string.h>

void rb_spectrum_to_sound(const rb_section_state *state, const float *spectrum, size_t halves)
{
    const rb_transform *transform = &state->section->partitions.transform;
    memset(state->sound, 0, halves * transform->bins * sizeof(float));
    rb_transform_add_inverse(transform, state->sound,
                             halves == 2 ? state->sound + transform->bins : NULL, spectrum,
                             state->work);
}

void rb_emit_spectrum(const rb_section_state *state, size_t output, const float *spectrum)
{
    const rb_transform *transform = &state->section->partitions.transform;
    const rb_ring *future = &state->signals->output;
    size_t bins = transform->bins, halves = state->signals->overlap_save ? 1 : 2;
    size_t to = halves == 2 ? 2 * state->range.block : state->to;
    int64_t first = state->first + (int64_t)state->range.first_tap;
    /* Sound that fills its halves of the window goes straight to its place in the ring. */
    if (state->from == 0 && to == halves * bins && ((size_t)first & (bins - 1)) == 0) {
        float *high = halves == 2 ? rb_ring_at(future, output, first + (int64_t)bins) : NULL;
        rb_transform_add_inverse(transform, rb_ring_at(future, output, first), high, spectrum,
                                 state->work);
        return;
    }
    rb_spectrum_to_sound(state, spectrum, halves);
    rb_emit(state, output, state->sound, state->from, to);
}
