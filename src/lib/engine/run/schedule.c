#include "engine/run/schedule.h"

#include "engine/run/comb.h"
#include "engine/run/conv.h"
#include "engine/run/delay_line.h"
#include "engine/run/direct.h"
#include "engine/run/spectra.h"

static void begin_block(rb_section_state *state, int64_t first, size_t frames, size_t filled)
{
    state->first = first;
    state->frames = frames;
    state->filled = filled;
    state->from = 0;
    state->to = INT64_MAX;
    /* A comb's mask is chosen when the sound comes out. */
    int64_t chosen = first + (state->signals->overlap_save ? (int64_t)state->range.first_tap : 0);
    for (size_t group = 0; group < state->groups; group++) {
        rb_plan_block(&state->planners[group], chosen, frames);
        rb_still_spectra_check(state, group);
    }
}

static void run_steps(rb_section_state *state, size_t first_step, size_t end_step)
{
    const rb_signals *signals = state->signals;
    state->step = 0;
    state->first_step = first_step;
    state->end_step = end_step;
    for (size_t group = 0; group < state->groups; group++)
        rb_still_spectra_update(state, group);
    for (const rb_route *route = signals->route; route < signals->route + signals->routes;
         route++) {
        if (!signals->prepared->transforms)
            rb_direct_run(state, route);
        else if (signals->overlap_save)
            rb_comb_run(state, route);
        else
            rb_conv_run(state, route);
    }
}

void rb_run_head(rb_section_state *state, int64_t first, size_t done, size_t filled)
{
    size_t block = state->range.block;
    if (!state->signals->prepared->transforms) {
        begin_block(state, first + (int64_t)done, filled - done, filled - done);
        run_steps(state, 0, SIZE_MAX);
        return;
    }
    /* Part of a block is worked out as if silence followed, and again when more has come. */
    begin_block(state, first, block, filled);
    state->from = first + (int64_t)done;
    if (filled < block)
        state->to = first + (int64_t)filled;
    run_steps(state, 0, SIZE_MAX);
    if (filled == block)
        rb_delay_line_advance(state);
}

void rb_run_tail_share(rb_section_state *state, int64_t now)
{
    size_t block = state->range.block, head = state->signals->prepared->block;
    size_t shares = block / head, share = (size_t)(now / (int64_t)head) & (shares - 1);
    if (share == 0) {
        begin_block(state, now - (int64_t)block, block, block);
        /* A run with no step due counts them. */
        run_steps(state, 0, 0);
        state->steps = state->step;
    }
    size_t first_step = state->steps * share / shares;
    size_t end_step = state->steps * (share + 1) / shares;
    if (first_step == end_step)
        return;
    run_steps(state, first_step, end_step);
    if (end_step == state->steps)
        rb_delay_line_advance(state);
}
