#include "engine/run/state.h"

#include "base/numbers.h"

#include <string.h>

static size_t line_size(const rb_section_state *state)
{
    return state->signals->routes * state->slots * rb_spectrum_size(&state->section->partitions);
}

/* The band path needs its spectra only between one transform and the next, so they share the
 * transforms' work space, and a short mask's whole block fits the nearest cache. */
static void init_work(rb_section_state *state, bool moves, rb_pool *pool)
{
    const rb_partitions *partitions = &state->section->partitions;
    size_t margin = rb_margin(partitions->transform.kernels);
    size_t before = state->signals->overlap_save ? 0 : 2;
    state->stride = rb_spectrum_size(partitions) + 2 * margin;
    float *spectra =
        rb_pool_take(pool, moves ? before + RB_BATCH : 2, state->stride * sizeof(float));
    if (!spectra)
        return;
    state->work = spectra + margin;
    state->unfolded = (rb_unfolded){state->work, state->work + state->stride};
    state->batch = state->work + before * state->stride;
}

void rb_section_state_init(rb_section_state *state, rb_signals *signals, size_t index,
                           const rb_settings *settings, rb_pool *pool)
{
    const rb_prepared *prepared = signals->prepared;
    const rb_section *section = &prepared->section[index];
    const rb_partitions *partitions = &section->partitions;
    *state = (rb_section_state){.signals = signals,
                                .section = section,
                                .range = partitions->range,
                                .by_column = prepared->by_column && index > 0,
                                .slots = signals->overlap_save ? partitions->count
                                                               : rb_max(partitions->count - 1, 1)};
    state->groups = state->by_column ? 0 : signals->trajectory->groups;
    size_t groups = state->groups, size = rb_spectrum_size(partitions);
    bool moves = prepared->bank->columns > 1;
    state->planners = rb_pool_take(pool, groups, sizeof(rb_planner));
    state->stills = rb_pool_take(pool, groups, sizeof(rb_still_spectra));
    for (size_t group = 0; group < groups && !pool->failed; group++) {
        rb_planner_init(&state->planners[group], prepared, section, signals->trajectory, group,
                        signals->routes / groups, settings, pool);
        state->stills[group].spectra =
            rb_pool_take(pool, moves ? rb_spectra_size(partitions) : 0, sizeof(float));
    }
    size_t spread =
        signals->overlap_save ? 0 : state->range.taps + 2 * RB_ALIGNMENT / sizeof(float);
    state->direct = rb_pool_take(pool, state->range.block + spread, sizeof(float));
    if (!prepared->transforms)
        return;
    state->delay_line = rb_pool_take(pool, line_size(state), sizeof(float));
    if (!moves && index > 0 && partitions->count > RB_FEW_PARTITIONS)
        state->early = rb_pool_take(pool, signals->routes, size * sizeof(float));
    state->sum = rb_pool_take(pool, size, sizeof(float));
    state->sound = rb_pool_take(pool, size, sizeof(float));
    state->weights = rb_pool_take(pool, moves ? state->range.block : 0, sizeof(float));
    init_work(state, moves, pool);
}

void rb_section_state_reset(rb_section_state *state)
{
    if (state->delay_line)
        memset(state->delay_line, 0, line_size(state) * sizeof(float));
    for (size_t group = 0; group < state->groups; group++) {
        rb_planner_reset(&state->planners[group]);
        state->stills[group].coordinate = NAN;
    }
    /* A reset may fall in the middle of a direct block. */
    size_t spread = state->signals->overlap_save ? 0 : state->range.taps;
    memset(state->direct, 0, (state->range.block + spread) * sizeof(float));
    state->slot = state->steps = 0;
}
