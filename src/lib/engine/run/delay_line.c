#include "engine/run/delay_line.h"

#include "engine/run/column_sums.h"
#include "engine/run/spectra.h"

#include <string.h>

void rb_delay_line_seek(rb_section_state *state, int64_t first)
{
    int64_t block = (int64_t)state->range.block;
    if (first == state->first)
        return;
    size_t blocks = first == state->first + block ? 1 : (size_t)((first - state->first) / block);
    state->first = first;
    state->index += (int64_t)blocks;
    if (blocks > state->slots)
        blocks %= state->slots;
    size_t slot = state->slot + (state->signals->overlap_save ? state->slots - blocks : blocks);
    state->slot = slot - (slot >= state->slots ? state->slots : 0);
}

void rb_delay_line_claim(rb_section_state *state, bool has_terms)
{
    size_t count = state->section->partitions.count;
    if (!state->signals->overlap_save) {
        state->due = state->from == 0 && state->index < state->line_end && count > 1;
        if (has_terms)
            state->line_end = state->index + (int64_t)count;
        return;
    }
    /* Blocks that go direct keep the lines up too, or a later one would have all that to do. */
    bool whole = state->from == 0 && state->to == state->range.block;
    state->missing = 0;
    if (has_terms || (whole && count > 1)) {
        state->missing = rb_min((size_t)(state->index + 1 - state->line_end), count);
        state->line_end = state->index + (state->to == state->range.block);
    }
}

void rb_transform_block(rb_section_state *state, size_t input, const float *weights,
                        float *spectrum)
{
    const rb_transform *transform = &state->section->partitions.transform;
    const float *sound = rb_ring_at(&state->signals->input, input, state->first);
    size_t from = state->from, to = state->to;
    if (weights || to - from < transform->bins) {
        if (to - from < transform->bins)
            memset(state->sound, 0, transform->bins * sizeof(float));
        if (weights)
            transform->kernels->multiply(state->sound + from, sound + from, weights + from,
                                         to - from);
        else
            memcpy(state->sound + from, sound + from, (to - from) * sizeof(float));
        sound = state->sound;
    }
    rb_transform_forward(transform, spectrum, sound, NULL, 0, state->work);
}

void rb_take_due(rb_section_state *state, size_t output)
{
    if (!state->due || state->summing[output])
        return;
    state->summing[output] = true;
    if (!rb_step_is_due(state, 1))
        return;
    size_t bytes = rb_spectrum_size(&state->section->partitions) * sizeof(float);
    float *due = rb_delay_line_at(state, output, 0);
    memcpy(rb_new_sum(state, output, 0), due, bytes);
    memset(due, 0, bytes);
}

void rb_add_products(rb_section_state *state, const rb_route *route, const float *const *inputs,
                     size_t first, size_t count)
{
    const rb_partitions *partitions = &state->section->partitions;
    const rb_group *group = rb_route_group(state, route);
    size_t size = rb_spectrum_size(partitions), output = route->output;
    rb_kept kept[RB_BATCH];
    for (size_t i = 0; i < count; i++) {
        kept[i] = rb_term_kept(state, group, first + i);
        kept[i].spectra = rb_term_spectra(group, route, first + i);
    }
    for (size_t q = 0; q < group->planner.plan.terms.partitions; q++) {
        if (!rb_step_is_due(state, count + 1))
            continue;
        const float *sounds[RB_BATCH], *masks[RB_BATCH], *old_sum = rb_old_sum(state, output, q);
        float *new_sum = rb_new_sum(state, output, q);
        size_t heard = 0;
        for (size_t i = 0; i < count; i++)
            if (q >= kept[i].first && q < kept[i].end) {
                sounds[heard] = inputs[i];
                masks[heard++] = kept[i].spectra + q * size;
            }
        if (heard > 0 || old_sum != new_sum)
            partitions->transform.kernels->sum_products(new_sum, old_sum, sounds, masks, heard,
                                                        size / 2);
    }
    state->summing[output] = true;
}

/* The block comes first in the window. The one before it wraps round to the end, and so changes
 * sign. */
static void transform_window(rb_section_state *state, size_t input, size_t delay)
{
    const rb_transform *transform = &state->section->partitions.transform;
    const rb_ring *history = &state->signals->input;
    size_t bins = transform->bins, block = state->range.block, filled = delay ? block : state->to;
    int64_t first = state->first - (int64_t)(delay * block);
    const float *low = rb_ring_at(history, input, first);
    const float *high = rb_ring_at(history, input, first - (int64_t)block);
    if (filled < bins) {
        memset(state->sound, 0, 2 * bins * sizeof(float));
        memcpy(state->sound, low, filled * sizeof(float));
        memcpy(state->sound + 2 * bins - block, high, block * sizeof(float));
        low = state->sound;
        high = state->sound + bins;
    }
    rb_transform_forward(transform, rb_delay_line_at(state, input, delay), low, high, -1,
                         state->work);
}

void rb_transform_windows(rb_section_state *state)
{
    for (size_t input = 0; input < state->signals->routing.inputs; input++)
        for (size_t delay = 0; delay < state->missing; delay++)
            if (rb_step_is_due(state, RB_TRANSFORM_WORK))
                transform_window(state, input, delay);
}

static void filter_line(rb_section_state *state, size_t input, rb_kept kept, const float *base,
                        float *out)
{
    const rb_transform *transform = &state->section->partitions.transform;
    for (size_t first = kept.first; first < kept.end; first += RB_BATCH, base = out) {
        size_t count = rb_min(RB_BATCH, kept.end - first);
        if (!rb_step_is_due(state, count))
            continue;
        const float *inputs[RB_BATCH], *masks[RB_BATCH];
        for (size_t i = 0; i < count; i++) {
            inputs[i] = rb_delay_line_at(state, input, first + i);
            masks[i] = kept.spectra + (first + i) * 2 * transform->bins;
        }
        transform->kernels->sum_products(out, base, inputs, masks, count, transform->bins);
    }
}

void rb_filter_line(rb_section_state *state, size_t input, const float *spectra, size_t partitions,
                    const float *base, float *out)
{
    filter_line(state, input, (rb_kept){0, partitions, spectra}, base, out);
}

void rb_filter_by_term(rb_section_state *state, const rb_route *route, size_t term,
                       const float *base, float *out)
{
    const rb_group *group = rb_route_group(state, route);
    rb_kept kept = rb_term_kept(state, group, term);
    kept.spectra = rb_term_spectra(group, route, term);
    base = base ? base : rb_column_sum(state, route, term, &kept.end);
    filter_line(state, route->input, kept, base, out);
}

void rb_filter_by_terms(rb_section_state *state, const rb_route *route, size_t first, size_t count,
                        float *const *outs)
{
    const rb_transform *transform = &state->section->partitions.transform;
    const rb_group *group = rb_route_group(state, route);
    size_t partitions = group->planner.plan.terms.partitions;
    const float *inputs[RB_FEW_PARTITIONS], *spectra[RB_BATCH + 1];
    for (size_t i = 0; i < count; i++)
        spectra[i] = rb_term_spectra(group, route, first + i);
    if (!rb_fits_one_step(state, &group->planner.plan)) {
        for (size_t i = 0; i < count; i++)
            rb_filter_by_term(state, route, first + i, NULL, outs[i]);
        return;
    }
    for (size_t q = 0; q < partitions; q++)
        inputs[q] = rb_delay_line_at(state, route->input, q);
    for (size_t i = 0, alike; i < count; i += alike) {
        alike = rb_terms_alike(state, group, first + i, first + count);
        const rb_product_sum job = {alike, rb_term_kept(state, group, first + i).end, inputs,
                                    spectra + i, outs + i};
        transform->kernels->filter_each(&job, transform->bins);
    }
}
