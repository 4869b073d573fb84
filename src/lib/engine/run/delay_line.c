#include "engine/run/delay_line.h"

#include "engine/run/spectra.h"

#include <string.h>

void rb_delay_line_advance(rb_section_state *state)
{
    size_t count = state->slots;
    if (state->signals->overlap_save)
        state->slot = (state->slot ? state->slot : count) - 1;
    else
        state->slot = state->slot + 1 < count ? state->slot + 1 : 0;
}

void rb_transform_block(rb_section_state *state, const rb_route *route, const float *weights,
                        float *spectrum)
{
    const rb_transform *transform = &state->section->partitions.transform;
    const float *input = rb_ring_at(&state->signals->input, route->input, state->first);
    if (weights || state->filled < transform->bins) {
        if (weights)
            transform->kernels->multiply(state->sound, input, weights, state->filled);
        else
            memcpy(state->sound, input, state->filled * sizeof(float));
        memset(state->sound + state->filled, 0, (transform->bins - state->filled) * sizeof(float));
        input = state->sound;
    }
    rb_transform_forward(transform, spectrum, input, NULL, 0, state->work);
}

void rb_add_products(rb_section_state *state, const rb_route *route, const float *const *inputs,
                     size_t first, size_t count)
{
    const rb_partitions *partitions = &state->section->partitions;
    size_t size = rb_spectrum_size(partitions);
    const float *masks[RB_BATCH];
    for (size_t i = 0; i < count; i++)
        masks[i] = rb_route_spectra(state, route, first + i);
    for (size_t q = 0; q < rb_sums_reached(state); q++) {
        float *out = rb_new_sum(state, route, q);
        if (rb_step_is_due(state))
            partitions->transform.kernels->sum_products(
                out, first ? out : rb_old_sum(state, route, q), inputs, masks, count, size / 2);
        for (size_t i = 0; i < count; i++)
            masks[i] += size;
    }
}

/* The block comes first in the window. The one before it wraps round to the end, and so changes
 * sign. */
void rb_transform_window(rb_section_state *state, const rb_route *route)
{
    const rb_transform *transform = &state->section->partitions.transform;
    const rb_ring *history = &state->signals->input;
    size_t bins = transform->bins, block = state->frames;
    const float *low = rb_ring_at(history, route->input, state->first);
    const float *high = rb_ring_at(history, route->input, state->first - (int64_t)block);
    if (state->filled < bins) {
        memset(state->sound, 0, 2 * bins * sizeof(float));
        memcpy(state->sound, low, state->filled * sizeof(float));
        memcpy(state->sound + 2 * bins - block, high, block * sizeof(float));
        low = state->sound;
        high = state->sound + bins;
    }
    rb_transform_forward(transform, rb_delay_line_at(state, route, 0), low, high, -1, state->work);
}

void rb_filter_by_term(rb_section_state *state, const rb_route *route, size_t term, float *out)
{
    const rb_partitions *partitions = &state->section->partitions;
    size_t size = rb_spectrum_size(partitions);
    const float *spectra = rb_route_spectra(state, route, term);
    for (size_t first = 0; first < partitions->count; first += RB_BATCH) {
        if (!rb_step_is_due(state))
            continue;
        size_t count = rb_min(RB_BATCH, partitions->count - first);
        const float *inputs[RB_BATCH], *masks[RB_BATCH];
        for (size_t i = 0; i < count; i++) {
            inputs[i] = rb_delay_line_at(state, route, first + i);
            masks[i] = spectra + (first + i) * size;
        }
        partitions->transform.kernels->sum_products(out, first ? out : NULL, inputs, masks, count,
                                                    size / 2);
    }
}

void rb_filter_by_terms(rb_section_state *state, const rb_route *route, size_t first, size_t count,
                        float *const *outs)
{
    const rb_partitions *partitions = &state->section->partitions;
    if (!rb_fits_one_step(state, partitions->count)) {
        for (size_t i = 0; i < count; i++)
            rb_filter_by_term(state, route, first + i, outs[i]);
        return;
    }
    const float *inputs[RB_FEW_PARTITIONS], *spectra[RB_BATCH + 1];
    for (size_t q = 0; q < partitions->count; q++)
        inputs[q] = rb_delay_line_at(state, route, q);
    for (size_t i = 0; i < count; i++)
        spectra[i] = rb_route_spectra(state, route, first + i);
    const rb_product_sum job = {count, partitions->count, inputs, spectra, outs};
    partitions->transform.kernels->filter_each(&job, partitions->transform.bins);
}
