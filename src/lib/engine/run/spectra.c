#include "engine/run/spectra.h"

static const float *column_spectra(rb_section_state *state, size_t column)
{
    const rb_section *section = state->section;
    if (!section->columns)
        return rb_column_cache_ask(&state->cache, column);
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
        for (size_t p = 0; p < terms->count; p++)
            group->spectra[p] = column_spectra(state, (size_t)terms->columns[p]);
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
}

static void fill_slot(rb_section_state *state, size_t slot)
{
    const rb_partitions *partitions = &state->section->partitions;
    const rb_column_cache *cache = &state->cache;
    for (size_t i = 0; i < partitions->channels * partitions->count; i++)
        if (rb_step_is_due(state, RB_TRANSFORM_WORK))
            rb_transform_column(partitions, state->signals->prepared->bank,
                                (size_t)cache->slot[slot].column, i,
                                cache->spectra + slot * cache->size, state->sound, state->work);
}

static void mix(rb_section_state *state, const rb_mixture *mixture)
{
    const rb_partitions *partitions = &state->section->partitions;
    size_t size = rb_spectrum_size(partitions), count = mixture->of.count;
    for (size_t at = 0; at < rb_spectra_size(partitions); at += size) {
        if (!rb_step_is_due(state, count))
            continue;
        const float *parts[RB_MAX_CELL_COLUMNS];
        float gains[RB_MAX_CELL_COLUMNS];
        for (size_t i = 0; i < count; i++) {
            parts[i] = mixture->parts[i] + at;
            gains[i] = (float)mixture->of.weight[i];
        }
        state->signals->kernels->combine(mixture->spectra + at, parts, gains, count, size);
    }
}

void rb_spectra_make(rb_section_state *state)
{
    for (size_t i = 0; i < state->cache.fresh_count; i++)
        fill_slot(state, state->cache.fresh[i]);
    for (const rb_group *group = state->group; group < state->group + state->groups; group++)
        if (group->mixture && group->mixture->stale)
            mix(state, group->mixture);
}
