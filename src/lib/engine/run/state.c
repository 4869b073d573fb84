#include "engine/run/state.h"

#include "base/numbers.h"
#include "engine/run/column_sums.h"
#include "engine/run/spectra.h"

#include <string.h>

#define MOST_PASSING 256 /* columns in a block, beyond those that the cache holds */

static size_t lines_size(const rb_section_state *state)
{
    const rb_signals *signals = state->signals;
    size_t lines = signals->overlap_save ? signals->routing.inputs : signals->routing.outputs;
    return lines * state->slots * rb_spectrum_size(&state->section->partitions);
}

static size_t direct_size(const rb_section_state *state)
{
    size_t spread = state->range.taps + 2 * RB_ALIGNMENT / sizeof(float);
    return state->range.block + (state->signals->overlap_save ? 0 : spread);
}

static size_t direct_sums(const rb_section_state *state)
{
    const rb_routing *routing = &state->signals->routing;
    return state->holds ? routing->outputs : rb_min(routing->count, RB_MOST_SOUNDS);
}

static void init_direct(rb_section_state *state, rb_pool *pool)
{
    /* Each call of a conv spreads over all the taps, however few its frames. */
    state->holds = state->range.first_tap == 0 && !state->signals->overlap_save;
    state->direct = rb_pool_take(pool, direct_sums(state), sizeof *state->direct);
    for (size_t i = 0; state->direct && i < direct_sums(state); i++)
        state->direct[i].sound = rb_pool_take(pool, direct_size(state), sizeof(float));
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

static void init_group(rb_section_state *state, size_t index, size_t most_columns,
                       const rb_settings *settings, rb_pool *pool)
{
    const rb_signals *signals = state->signals;
    const rb_routing *routing = &signals->routing;
    size_t routes = 0;
    for (size_t i = 0; i < routing->count; i++)
        routes += rb_group_of(routing, &routing->route[i]) == index;
    const rb_planner_setup setup = {.prepared = signals->prepared,
                                    .section = state->section,
                                    .trajectories = signals->trajectories,
                                    .axes = signals->axes,
                                    .source = index / routing->spread,
                                    .group = index % routing->spread,
                                    .routes = rb_max(routes, 1),
                                    .most_columns = most_columns,
                                    .ahead = signals->overlap_save && state->range.first_tap > 0};
    rb_group *group = &state->group[index];
    rb_planner_init(&group->planner, &setup, settings, pool);
    size_t terms = rb_max(group->planner.setup.most_columns, RB_MAX_TERMS);
    group->spectra = rb_pool_take(pool, terms, sizeof *group->spectra);
    if (signals->prepared->moves)
        group->mixture = rb_pool_take(pool, 1, sizeof *group->mixture);
    if (group->mixture)
        group->mixture->spectra =
            rb_pool_take(pool, rb_spectra_size(&state->section->partitions), sizeof(float));
}

void rb_section_state_init(rb_section_state *state, rb_signals *signals, const rb_section *section,
                           const rb_settings *settings, rb_pool *pool)
{
    const rb_prepared *prepared = signals->prepared;
    const rb_partitions *partitions = &section->partitions;
    bool is_tail = partitions->range.first_tap > 0;
    *state = (rb_section_state){.signals = signals,
                                .section = section,
                                .range = partitions->range,
                                .by_column = prepared->load.by_column && is_tail,
                                .slots = signals->overlap_save ? partitions->count
                                                               : rb_max(partitions->count - 1, 1)};
    state->groups = state->by_column ? 0 : signals->routing.groups;
    size_t columns = prepared->bank->columns, most_columns = columns;
    if (prepared->transforms && !section->columns) {
        size_t share = rb_columns_at_once(&prepared->load, section == prepared->short_head);
        rb_column_cache_init(&state->cache, partitions, columns, state->groups, share, pool);
        most_columns = rb_min(columns, share + MOST_PASSING);
    }
    state->group = rb_pool_take(pool, state->groups, sizeof(rb_group));
    for (size_t i = 0; i < state->groups && !pool->failed; i++)
        init_group(state, i, most_columns, settings, pool);
    init_direct(state, pool);
    if (!prepared->transforms)
        return;

    size_t size = rb_spectrum_size(partitions), outputs = signals->routing.outputs;
    state->delay_lines = rb_pool_take(pool, lines_size(state), sizeof(float));
    if (!prepared->moves && is_tail && partitions->count > RB_FEW_PARTITIONS &&
        settings->path != ROWBAND_PATH_DIRECT && !prepared->bank->stored)
        state->early = rb_pool_take(pool, outputs, size * sizeof(float));
    state->sums = rb_pool_take(pool, signals->overlap_save ? 1 : outputs, size * sizeof(float));
    state->column_sums = rb_column_sums_new(state, pool);
    state->summing = rb_pool_take(pool, outputs, sizeof(bool));
    state->sound = rb_pool_take(pool, size, sizeof(float));
    state->weights = rb_pool_take(pool, prepared->moves ? state->range.block : 0, sizeof(float));
    init_work(state, prepared->moves, pool);
}

void rb_section_state_reset(rb_section_state *state)
{
    if (state->delay_lines)
        memset(state->delay_lines, 0, lines_size(state) * sizeof(float));
    for (rb_group *group = state->group; group < state->group + state->groups; group++) {
        rb_planner_reset(&group->planner);
        if (group->mixture)
            group->mixture->of.count = 0;
    }
    rb_spectra_reset(state);
    rb_column_sums_reset(state);
    for (rb_direct_sum *sum = state->direct; sum < state->direct + direct_sums(state); sum++) {
        memset(sum->sound, 0, direct_size(state) * sizeof(float));
        *sum = (rb_direct_sum){sum->sound, SIZE_MAX, 0, 0};
    }
    state->first = -(int64_t)state->range.block;
    state->index = -1;
    state->slot = 0;
    state->line_end = 0;
    state->due_to = state->all_work = 0;
}
