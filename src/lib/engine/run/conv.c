#include "engine/run/conv.h"

#include "engine/run/delay_line.h"
#include "engine/run/output.h"
#include "engine/run/row_bands.h"
#include "engine/run/spectra.h"

/* The still and terms paths: each term weights the input in time, and then filters it. */
static void run_terms(rb_section_state *state, const rb_route *routes, size_t route_count)
{
    const rb_plan *plan = rb_route_plan(state, routes);
    for (size_t first = 0, count; first < plan->terms.count; first += count) {
        bool passes = rb_term_passes(state, rb_route_group(state, routes), first);
        count = passes ? 1 : rb_min(RB_BATCH, plan->terms.count - first);
        const float *weighted[RB_BATCH];
        for (size_t i = 0; i < count; i++) {
            float *spectrum = state->batch + i * state->stride;
            weighted[i] = spectrum;
            if (!rb_step_is_due(state, RB_TRANSFORM_WORK + 2))
                continue;
            bool plain = rb_term_is_plain(plan, first + i);
            if (!plain)
                rb_term_weights(&plan->terms, first + i, state->weights + plan->from);
            rb_transform_block(state, routes->input, plain ? NULL : state->weights, spectrum);
        }
        for (size_t i = 0; i < route_count; i++) {
            rb_spectra_pass(state, &routes[i], first);
            rb_add_products(state, &routes[i], weighted, first, count);
        }
    }
}

/* Routes from one input, in one group. */
static void run_routes(rb_section_state *state, const rb_route *routes, size_t count)
{
    const rb_plan *plan = rb_route_plan(state, routes);
    if (!rb_plan_has_terms(plan))
        return;
    for (size_t i = 0; plan->terms.partitions < state->section->partitions.count && i < count; i++)
        rb_take_due(state, routes[i].output);
    if (plan->path == RB_BANDS)
        rb_row_bands_conv(state, routes, count);
    else
        run_terms(state, routes, count);
}

static void begin_sums(rb_section_state *state)
{
    for (size_t output = 0; output < state->signals->routing.outputs; output++)
        state->summing[output] = false;
}

static void emit_sums(rb_section_state *state)
{
    for (size_t output = 0; output < state->signals->routing.outputs; output++) {
        rb_take_due(state, output);
        if (state->summing[output] && rb_step_is_due(state, RB_TRANSFORM_WORK))
            rb_emit_spectrum(state, output, rb_new_sum(state, output, 0));
    }
}

void rb_conv_run(rb_section_state *state)
{
    const rb_routing *routing = &state->signals->routing;
    const rb_route *routes = routing->route;
    begin_sums(state);
    for (size_t first = 0, end = 1; first < routing->count; first = end++) {
        while (end < routing->count && routes[end].input == routes[first].input &&
               rb_group_of(routing, &routes[end]) == rb_group_of(routing, &routes[first]))
            end++;
        run_routes(state, routes + first, end - first);
    }
    emit_sums(state);
    rb_prefetch_between(state->group);
}

void rb_conv_drain(rb_section_state *state)
{
    begin_sums(state);
    emit_sums(state);
}
