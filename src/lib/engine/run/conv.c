#include "engine/run/conv.h"

#include "engine/run/delay_line.h"
#include "engine/run/direct.h"
#include "engine/run/output.h"
#include "engine/run/row_bands.h"

#include <string.h>

/* The still and terms paths: each term weights the input in time, and then filters it. */
static void run_terms(rb_section_state *state, const rb_route *route, const rb_plan *plan)
{
    for (size_t first = 0; first < plan->terms.count; first += RB_BATCH) {
        size_t count = rb_min(RB_BATCH, plan->terms.count - first);
        const float *weighted[RB_BATCH];
        for (size_t i = 0; i < count; i++) {
            float *spectrum = state->batch + i * state->stride;
            weighted[i] = spectrum;
            if (!rb_step_is_due(state))
                continue;
            bool plain = rb_term_is_plain(plan, first + i);
            if (!plain)
                rb_term_weights(&plan->terms, first + i, state->weights);
            rb_transform_block(state, route, plain ? NULL : state->weights, spectrum);
        }
        rb_add_products(state, route, weighted, first, count);
    }
}

/* A block that goes direct adds nothing to the delay line, but earlier blocks have left a sum there
 * that is due now. */
static void take_due(rb_section_state *state, const rb_route *route)
{
    size_t bytes = rb_spectrum_size(&state->section->partitions) * sizeof(float);
    float *due = rb_delay_line_at(state, route, 0);
    memcpy(state->sum, due, bytes);
    if (state->filled == state->frames)
        memset(due, 0, bytes);
}

void rb_conv_run(rb_section_state *state, const rb_route *route)
{
    const rb_plan *plan = rb_route_plan(state, route);
    if (plan->path == RB_DIRECT) {
        rb_direct_run(state, route);
        if (state->section->partitions.count == 1)
            return;
        if (rb_step_is_due(state))
            take_due(state, route);
    } else if (plan->path == RB_BANDS) {
        rb_row_bands_conv(state, route);
    } else {
        run_terms(state, route, plan);
    }
    if (rb_step_is_due(state))
        rb_emit_spectrum(state, route, state->sum);
    rb_prefetch_between(state, route);
}
