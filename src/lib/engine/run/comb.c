#include "engine/run/comb.h"

#include "engine/run/delay_line.h"
#include "engine/run/direct.h"
#include "engine/run/output.h"
#include "engine/run/row_bands.h"
#include "engine/run/spectra.h"

/* A long mask's cost is in reading its spectra. One that cannot move reads them only in even
 * blocks, and works out the next block's sum too, all but the product with that block's own input.
 */
static void run_in_twos(rb_section_state *state, const rb_route *route)
{
    const rb_partitions *partitions = &state->section->partitions;
    const rb_kernels *kernels = partitions->transform.kernels;
    size_t size = rb_spectrum_size(partitions);
    const float *spectra = rb_route_spectra(state, route, 0);
    const float *inputs[RB_BATCH + 1], *masks[RB_BATCH];
    float *early = state->early + (size_t)(route - state->signals->route) * size;
    bool even = state->first / (int64_t)state->frames % 2 == 0;
    for (size_t first = 1; even && first < partitions->count; first += RB_BATCH) {
        if (!rb_step_is_due(state))
            continue;
        size_t count = rb_min(RB_BATCH, partitions->count - first);
        inputs[0] = rb_delay_line_at(state, route, first - 1);
        for (size_t i = 0; i < count; i++) {
            inputs[i + 1] = rb_delay_line_at(state, route, first + i);
            masks[i] = spectra + (first + i) * size;
        }
        kernels->sum_products_twice(state->sum, early, first > 1, inputs, masks, count, size / 2);
    }
    float *sum = even ? state->sum : early;
    inputs[0] = rb_delay_line_at(state, route, 0);
    if (rb_step_is_due(state))
        kernels->sum_products(sum, sum, inputs, &spectra, 1, size / 2);
    if (rb_step_is_due(state))
        rb_emit_spectrum(state, route, sum);
}

/* Leaves the output of every column, for convolver.c to weight when the positions are known. */
static void run_columns(rb_section_state *state, const rb_route *route)
{
    rb_signals *signals = state->signals;
    for (size_t column = 0; column < signals->prepared->bank->columns; column++) {
        rb_filter_by_term(state, route, column, state->sum);
        if (!rb_step_is_due(state))
            continue;
        rb_spectrum_to_sound(state, state->sum, 1);
        rb_future_add(&signals->column_output, column * signals->outputs + route->output,
                      state->first + (int64_t)state->range.first_tap, state->sound, state->frames,
                      signals->kernels);
    }
}

static void run_bands(rb_section_state *state, const rb_route *route)
{
    rb_row_bands_comb(state, route);
    if (rb_step_is_due(state))
        rb_emit_spectrum(state, route, state->sum);
    rb_prefetch_between(state, route);
}

/* The still and terms paths: each term filters the input, and then weights it in time. */
static void run_terms(rb_section_state *state, const rb_route *route, const rb_plan *plan)
{
    for (size_t term = 0; term < plan->terms.count; term++) {
        rb_filter_by_term(state, route, term, state->sum);
        if (!rb_step_is_due(state))
            continue;
        if (rb_term_is_plain(plan, term)) {
            rb_emit_spectrum(state, route, state->sum);
            continue;
        }
        rb_spectrum_to_sound(state, state->sum, 1);
        rb_term_weights(&plan->terms, term, state->weights);
        state->signals->kernels->multiply(state->sound, state->sound, state->weights,
                                          state->frames);
        rb_emit(state, route, 0, state->sound, state->frames);
    }
}

void rb_comb_run(rb_section_state *state, const rb_route *route)
{
    const rb_plan *plan = state->by_column ? NULL : rb_route_plan(state, route);
    bool direct = plan && plan->path == RB_DIRECT;
    /* Later blocks need this one's spectrum, whatever its own path. */
    if ((!direct || state->section->partitions.count > 1) && rb_step_is_due(state))
        rb_transform_window(state, route);
    if (!plan)
        run_columns(state, route);
    else if (direct)
        rb_direct_run(state, route);
    else if (state->early)
        run_in_twos(state, route);
    else if (plan->path == RB_BANDS)
        run_bands(state, route);
    else
        run_terms(state, route, plan);
}
