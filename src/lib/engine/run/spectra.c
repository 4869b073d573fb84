#include "engine/run/spectra.h"

#include "base/numbers.h"
#include "engine/plan/in_space.h"

#define HORIZON 4       /* blocks, over which a head may spread the loading of a column */
#define QUICK_LOAD 8192 /* floats in a column's spectra, that are not worth spreading */

static const float *column_spectra(rb_section_state *state, size_t column)
{
    const rb_section *section = state->section;
    if (section->kept)
        return section->kept[column].spectra;
    if (!section->columns)
        return rb_column_cache_ask(&state->cache, column, SIZE_MAX);
    return section->columns + column * rb_spectra_size(&section->partitions);
}

static const float *rest_spectra(rb_section_state *state, rb_mixture *mixture, const rb_cell *rest)
{
    size_t count = rest->count;
    if (count == 1 && rest->weight[0] == 1)
        return column_spectra(state, rest->column[0]);
    rb_cell *of = &mixture->of;
    mixture->stale = of->count != count;
    of->count = count;
    for (size_t i = 0; i < count; i++) {
        mixture->stale |= of->column[i] != rest->column[i] || of->weight[i] != rest->weight[i];
        of->column[i] = rest->column[i];
        of->weight[i] = rest->weight[i];
    }
    for (size_t i = 0; mixture->stale && i < count; i++)
        mixture->parts[i] = column_spectra(state, rest->column[i]);
    return mixture->spectra;
}

static void locate(rb_section_state *state, rb_group *group)
{
    const rb_partitions *partitions = &state->section->partitions;
    const rb_plan *plan = &group->planner.plan;
    const rb_terms *terms = &plan->terms;
    bool segment = plan->path != RB_STILL && terms->basis == RB_SEGMENT;
    group->channel_size =
        (segment ? terms->partitions : partitions->count) * rb_spectrum_size(partitions);
    if (plan->path == RB_STILL) {
        group->spectra[0] = rest_spectra(state, group->mixture, plan->rest);
    } else if (segment || terms->basis == RB_HARMONICS) {
        const float *first = segment ? terms->segment->spectra : state->section->harmonics;
        for (size_t p = 0; p < terms->count; p++)
            group->spectra[p] = first + p * partitions->channels * group->channel_size;
    } else {
        /* The last columns are those that the next block will want. */
        size_t kept = state->section->columns ? terms->count : state->cache.share;
        for (size_t p = 0; p < terms->count; p++)
            group->spectra[p] = p + kept < terms->count
                                    ? state->cache.passing
                                    : column_spectra(state, (size_t)terms->columns[p]);
    }
}

/* A tail spreads all its work, but a head would do a whole column in one callback. */
static bool loads_ahead(const rb_section_state *state)
{
    return state->range.first_tap == 0 && state->cache.size > QUICK_LOAD &&
           state->signals->prepared->load.space;
}

/* Loads the columns that a group is heading for, at the least steady pace that has each in time. */
static void load_ahead(rb_section_state *state, const rb_planner *planner)
{
    rb_column_cache *cache = &state->cache;
    uint32_t wanted[RB_MAX_CELL_COLUMNS];
    size_t room = cache->share - rb_min(planner->plan.terms.count, cache->share);
    size_t count = 0, lacking = 0, pace = 0;
    for (size_t blocks = 1; blocks <= HORIZON; blocks++) {
        rb_cell cell;
        rb_cell_ahead(planner, state->first + (int64_t)state->to, blocks * state->range.block,
                      &cell);
        for (size_t i = 0; i < cell.count && count < rb_min(room, RB_COUNT(wanted)); i++) {
            size_t lacks = rb_column_cache_lacks(cache, cell.column[i]), known = 0;
            wanted[count] = cell.column[i];
            while (wanted[known] != cell.column[i])
                known++;
            lacking += known == count ? lacks : 0;
            count += known == count && lacks > 0;
        }
        /* The block that needs a column may do a share too. */
        pace = rb_max(pace, lacking / (blocks + (blocks == 1)));
    }
    pace = pace * (state->to - state->from) / state->range.block;
    for (size_t i = 0; i < count && pace > 0; i++) {
        size_t more = rb_min(pace, rb_column_cache_lacks(cache, wanted[i]));
        rb_column_cache_ask(cache, wanted[i], more);
        pace -= more;
    }
}

void rb_spectra_locate(rb_section_state *state)
{
    rb_column_cache_next_round(&state->cache);
    for (rb_group *group = state->group; group < state->group + state->groups; group++) {
        if (group->mixture)
            group->mixture->stale = false;
        if (rb_plan_has_terms(&group->planner.plan))
            locate(state, group);
    }
    for (size_t i = 0; loads_ahead(state) && i < state->groups; i++)
        if (!state->group[i].planner.plan.still && rb_plan_has_terms(&state->group[i].planner.plan))
            load_ahead(state, &state->group[i].planner);
}

static void load(rb_section_state *state, int32_t column, size_t first, size_t end, float *spectra)
{
    for (size_t i = first; i < end; i++)
        if (rb_step_is_due(state, RB_TRANSFORM_WORK))
            rb_transform_column(&state->section->partitions, state->signals->prepared->bank,
                                (size_t)column, i, spectra, state->sound, state->work);
}

static void fill_fresh_slots(rb_section_state *state)
{
    const rb_column_cache *cache = &state->cache;
    for (size_t i = 0; i < cache->fresh_count; i++) {
        const rb_cache_slot *slot = &cache->slot[cache->fresh[i]];
        load(state, slot->column, slot->had, slot->has,
             cache->spectra + cache->fresh[i] * cache->size);
    }
}

void rb_spectra_pass(rb_section_state *state, const rb_route *route, size_t term)
{
    const rb_group *group = rb_route_group(state, route);
    const rb_terms *terms = &group->planner.plan.terms;
    size_t first = route->channel * state->section->partitions.count;
    if (rb_term_passes(state, group, term))
        load(state, terms->columns[term], first, first + terms->partitions, state->cache.passing);
}

void rb_spectra_reset(rb_section_state *state)
{
    rb_column_cache_abandon_round(&state->cache);
    for (size_t i = 0; loads_ahead(state) && i < state->groups; i++) {
        rb_cell cell;
        rb_cell_ahead(&state->group[i].planner, 1, 0, &cell);
        for (size_t k = 0; k < cell.count; k++)
            column_spectra(state, cell.column[k]);
    }
    state->work_done = state->due_from = 0;
    state->due_to = SIZE_MAX;
    fill_fresh_slots(state);
}

static void mix(rb_section_state *state, const rb_mixture *mixture)
{
    const rb_partitions *partitions = &state->section->partitions;
    size_t size = rb_spectrum_size(partitions), count = mixture->of.count;
    rb_kept kept = {.end = partitions->channels * partitions->count};
    if (state->section->kept)
        kept = state->section->kept[mixture->of.column[0]];
    for (size_t at = kept.first * size; at < kept.end * size; at += size) {
        if (!rb_step_is_due(state, count))
            continue;
        const float *parts[RB_MAX_CELL_COLUMNS];
        float gains[RB_MAX_CELL_COLUMNS];
        size_t heard = 0;
        for (size_t i = 0; i < count; i++) {
            rb_kept own = state->section->kept ? state->section->kept[mixture->of.column[i]] : kept;
            if (at < own.first * size || at >= own.end * size)
                continue;
            parts[heard] = mixture->parts[i] + at;
            gains[heard++] = (float)mixture->of.weight[i];
        }
        state->signals->kernels->combine(mixture->spectra + at, parts, gains, heard, size);
    }
}

void rb_spectra_make(rb_section_state *state)
{
    fill_fresh_slots(state);
    for (const rb_group *group = state->group; group < state->group + state->groups; group++)
        if (group->mixture && group->mixture->stale)
            mix(state, group->mixture);
}
