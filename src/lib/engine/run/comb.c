#include "engine/run/comb.h"

#include "engine/run/delay_line.h"
#include "engine/run/output.h"
#include "engine/run/row_bands.h"
#include "engine/run/spectra.h"

static float *early_sum(const rb_section_state *state, size_t output)
{
    return state->early + output * rb_spectrum_size(&state->section->partitions);
}

/* A long mask's cost is in reading its spectra. One that cannot move reads them only in even
 * blocks, and works out the next block's sum too, all but the product with that block's own input.
 */
static void run_in_twos(rb_section_state *state, const rb_route *route, float *sum, bool summing)
{
    const rb_partitions *partitions = &state->section->partitions;
    size_t size = rb_spectrum_size(partitions);
    const float *spectra = rb_term_spectra(rb_route_group(state, route), route, 0);
    const float *inputs[RB_BATCH + 1], *masks[RB_BATCH];
    for (size_t first = 1; state->index % 2 == 0 && first < partitions->count; first += RB_BATCH) {
        size_t count = rb_min(RB_BATCH, partitions->count - first);
        if (!rb_step_is_due(state, count + 1))
            continue;
        inputs[0] = rb_delay_line_at(state, route->input, first - 1);
        for (size_t i = 0; i < count; i++) {
            inputs[i + 1] = rb_delay_line_at(state, route->input, first + i);
            masks[i] = spectra + (first + i) * size;
        }
        partitions->transform.kernels->sum_products_twice(sum, early_sum(state, route->output),
                                                          summing || first > 1, inputs, masks,
                                                          count, size / 2);
    }
    rb_filter_line(state, route->input, spectra, 1, sum, sum);
}

/* Leaves the output of every column, for by_column.c to weight when the positions are known. */
static void run_columns(rb_section_state *state, const rb_route *route)
{
    rb_signals *signals = state->signals;
    const rb_partitions *partitions = &state->section->partitions;
    size_t channel_size = partitions->count * rb_spectrum_size(partitions);
    for (size_t column = 0; column < signals->prepared->bank->columns; column++) {
        const float *spectra = state->section->columns +
                               (column * partitions->channels + route->channel) * channel_size;
        rb_filter_line(state, route->input, spectra, partitions->count, NULL, state->sums);
        if (!rb_step_is_due(state, RB_TRANSFORM_WORK))
            continue;
        rb_spectrum_to_sound(state, state->sums, 1);
        rb_future_add(&signals->column_output, column * signals->routing.outputs + route->output,
                      state->first + (int64_t)state->range.first_tap, state->sound,
                      state->range.block, signals->kernels);
    }
}

/* The still and terms paths: each term filters the input, and then weights it in time. A plain one
 * goes to the output's sum. */
static void run_terms(rb_section_state *state, const rb_route *route, bool summing)
{
    const rb_group *group = rb_route_group(state, route);
    const rb_plan *plan = &group->planner.plan;
    for (size_t term = 0; term < plan->terms.count; term++) {
        bool plain = rb_term_is_plain(plan, term);
        /* The first two of the batch are the transform's work space. */
        float *filtered = plain ? state->sums : state->batch + 2 * state->stride;
        rb_spectra_pass(state, route, term);
        rb_filter_by_term(state, route, term, plain && summing ? filtered : NULL, filtered);
        if (plain || !rb_step_is_due(state, RB_TRANSFORM_WORK + 2))
            continue;
        rb_spectrum_to_sound(state, filtered, 1);
        rb_term_weights(&plan->terms, term, state->weights + plan->from);
        float *sound = state->sound + state->from;
        state->signals->kernels->multiply(sound, sound, state->weights + state->from,
                                          state->to - state->from);
        rb_emit(state, route->output, state->sound, state->from, state->to);
    }
}

/* Returns whether the output's sum has been begun, by this route or an earlier one. */
static bool run_route(rb_section_state *state, const rb_route *route, float *sum, bool summing)
{
    if (state->by_column) {
        run_columns(state, route);
        return false;
    }
    const rb_plan *plan = rb_route_plan(state, route);
    if (!rb_plan_has_terms(plan))
        return summing;
    if (state->early)
        run_in_twos(state, route, sum, summing);
    else if (plan->path == RB_BANDS)
        rb_row_bands_comb(state, route, summing);
    else
        run_terms(state, route, summing);
    return summing || plan->path == RB_BANDS || rb_term_is_plain(plan, 0);
}

void rb_comb_run(rb_section_state *state)
{
    const rb_routing *routing = &state->signals->routing;
    rb_transform_windows(state);
    bool summing = false;
    for (size_t i = 0; i < routing->count; i++) {
        size_t output = routing->route[i].output;
        float *sum = state->early && state->index % 2 ? early_sum(state, output) : state->sums;
        summing = run_route(state, &routing->route[i], sum, summing);
        if (i + 1 < routing->count && routing->route[i + 1].output == output)
            continue;
        if (summing && rb_step_is_due(state, RB_TRANSFORM_WORK))
            rb_emit_spectrum(state, output, sum);
        summing = false;
    }
    if (!state->by_column)
        rb_prefetch_between(state->group);
}
