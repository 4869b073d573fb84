#include "engine/run/output.h"

#include <string.h>

void rb_emit(const rb_section_state *state, const rb_route *route, size_t offset,
             const float *sound, size_t count)
{
    int64_t first = state->first + (int64_t)(state->range.first_tap + offset);
    int64_t from = first > state->from ? first : state->from;
    int64_t to = first + (int64_t)count < state->to ? first + (int64_t)count : state->to;
    if (from < to)
        rb_future_add(&state->signals->output, route->output, from, sound + (from - first),
                      (size_t)(to - from), state->signals->kernels);
}

void rb_spectrum_to_sound(const rb_section_state *state, const float *spectrum, size_t halves)
{
    const rb_transform *transform = &state->section->partitions.transform;
    memset(state->sound, 0, halves * transform->bins * sizeof(float));
    rb_transform_add_inverse(transform, state->sound,
                             halves == 2 ? state->sound + transform->bins : NULL, spectrum,
                             state->work);
}

void rb_emit_spectrum(const rb_section_state *state, const rb_route *route, const float *spectrum)
{
    const rb_transform *transform = &state->section->partitions.transform;
    const rb_ring *output = &state->signals->output;
    size_t bins = transform->bins, halves = state->signals->overlap_save ? 1 : 2;
    int64_t first = state->first + (int64_t)state->range.first_tap;
    /* A whole block that fills its half of the window goes straight to its place in the ring. */
    if (state->frames == bins && state->from <= first && state->to == INT64_MAX &&
        ((size_t)first & (bins - 1)) == 0) {
        float *high = halves == 2 ? rb_ring_at(output, route->output, first + (int64_t)bins) : NULL;
        rb_transform_add_inverse(transform, rb_ring_at(output, route->output, first), high,
                                 spectrum, state->work);
        return;
    }
    rb_spectrum_to_sound(state, spectrum, halves);
    rb_emit(state, route, 0, state->sound, halves * state->frames);
}
