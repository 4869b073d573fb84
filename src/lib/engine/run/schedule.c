#include "engine/run/schedule.h"

#include "engine/run/comb.h"
#include "engine/run/conv.h"
#include "engine/run/delay_line.h"
#include "engine/run/direct.h"
#include "engine/run/spectra.h"

#define BINS_A_QUESTION 512 /* of a product that takes as long as one question to a space */

/* Returns true if any group has terms. */
static bool plan(rb_section_state *state, int64_t first, size_t from, size_t to)
{
    rb_delay_line_seek(state, first);
    state->from = from;
    state->to = to;
    /* A comb's mask is chosen when the sound comes out. */
    int64_t chosen = first + (state->signals->overlap_save ? (int64_t)state->range.first_tap : 0);
    bool has_terms = state->by_column;
    for (rb_group *group = state->group; group < state->group + state->groups; group++) {
        rb_plan_frames(&group->planner, chosen, from, to);
        has_terms |= rb_plan_has_terms(&group->planner.plan);
    }
    if (state->signals->prepared->transforms)
        rb_delay_line_claim(state, has_terms);
    return has_terms;
}

static void set_due(rb_section_state *state, size_t from, size_t to)
{
    state->work_done = 0;
    state->due_from = from;
    state->due_to = to;
}

static void run_transformed(rb_section_state *state)
{
    rb_spectra_make(state);
    if (state->signals->overlap_save)
        rb_comb_run(state);
    else
        rb_conv_run(state);
}

void rb_run_head(rb_section_state *state, int64_t first, size_t from, size_t to)
{
    set_due(state, 0, SIZE_MAX);
    if (plan(state, first, from, to) || state->due || state->missing) {
        rb_spectra_locate(state);
        run_transformed(state);
    }
    rb_direct_run(state);
}

void rb_drain_head(rb_section_state *state, int64_t first, size_t frames)
{
    int64_t block = (int64_t)state->range.block, end = first + (int64_t)frames;
    for (; !state->signals->overlap_save && first < end && first < state->line_end * block;
         first += block) {
        rb_delay_line_seek(state, first);
        state->from = 0;
        set_due(state, 0, SIZE_MAX);
        rb_delay_line_claim(state, false);
        rb_conv_drain(state);
    }
}

static void run_steps(rb_section_state *state, size_t from, size_t to)
{
    set_due(state, from, to);
    run_transformed(state);
    rb_direct_run(state);
}

static size_t planning_work(const rb_section_state *state)
{
    size_t asked = 0;
    for (size_t i = 0; i < state->groups && state->group[i].planner.walk; i++)
        asked += state->group[i].planner.walk->asked;
    return asked * BINS_A_QUESTION / state->range.block;
}

void rb_run_tail_share(rb_section_state *state, int64_t now, size_t frames)
{
    size_t block = state->range.block, elapsed = (size_t)(now - state->first) - block;
    if (elapsed == block) {
        plan(state, now - (int64_t)block, 0, block);
        rb_spectra_locate(state);
        /* A run with no step due adds up the work. */
        run_steps(state, 0, 0);
        state->planning = planning_work(state);
        state->all_work = state->planning + state->work_done;
        elapsed = 0;
    }
    /* The output is due when one head's block is left. */
    size_t allowed = block - state->signals->prepared->block;
    size_t due_to = state->all_work * (rb_min(elapsed, allowed) + frames) / (allowed + frames);
    if (due_to > state->planning + state->due_to)
        run_steps(state, state->due_to, due_to - state->planning);
}
