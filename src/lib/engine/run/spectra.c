#include "engine/run/spectra.h"

#include <string.h>

static bool is_on_a_column(const rb_section_state *state, const rb_plan *plan)
{
    return state->signals->prepared->bank->interpolation == RB_NEAREST ||
           plan->coordinate == (double)(int64_t)plan->coordinate;
}

const float *rb_route_spectra(const rb_section_state *state, const rb_route *route, size_t term)
{
    const rb_partitions *partitions = &state->section->partitions;
    const float *columns = state->section->columns.spectra;
    size_t channel = route->channel * partitions->count * rb_spectrum_size(partitions);
    if (state->by_column)
        return columns + term * rb_spectra_size(partitions) + channel;
    const rb_plan *plan = rb_route_plan(state, route);
    if (plan->path != RB_STILL)
        return rb_term_spectra(&plan->terms, term) + channel;
    if (!is_on_a_column(state, plan))
        return state->stills[route->source].spectra + channel;
    const rb_bank *bank = state->signals->prepared->bank;
    size_t column = rb_bank_resolve(bank, (int64_t)(plan->coordinate + 0.5));
    return columns + column * rb_spectra_size(partitions) + channel;
}

void rb_still_spectra_check(rb_section_state *state, size_t group)
{
    const rb_plan *plan = &state->planners[group].plan;
    rb_still_spectra *still = &state->stills[group];
    still->stale = plan->path == RB_STILL && plan->coordinate != still->coordinate &&
                   !is_on_a_column(state, plan);
    if (still->stale)
        still->coordinate = plan->coordinate;
}

void rb_still_spectra_update(rb_section_state *state, size_t group)
{
    const rb_still_spectra *still = &state->stills[group];
    if (!still->stale)
        return;
    const rb_partitions *partitions = &state->section->partitions;
    size_t size = rb_spectrum_size(partitions), all = rb_spectra_size(partitions);
    rb_column_weights mix = rb_bank_weights(state->signals->prepared->bank, still->coordinate);
    for (size_t at = 0; at < all; at += size) {
        if (!rb_step_is_due(state))
            continue;
        memset(still->spectra + at, 0, size * sizeof(float));
        for (size_t i = 0; i < mix.count; i++)
            state->signals->kernels->add_scaled(
                still->spectra + at, state->section->columns.spectra + mix.column[i] * all + at,
                (float)mix.weight[i], size);
    }
}
