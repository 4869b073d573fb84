/* Where a route finds the spectra of a term. */
#ifndef RB_ENGINE_RUN_SPECTRA_H
#define RB_ENGINE_RUN_SPECTRA_H

#include "engine/run/state.h"

/* After planning: settles where the spectra of every group's terms are, or will be. */
void rb_spectra_locate(rb_section_state *state);

/* The steps that make those that are not there yet. */
void rb_spectra_make(rb_section_state *state);

/* A block may touch more columns than the cache holds. The others take turns in one place. */
static inline bool rb_term_passes(const rb_section_state *state, const rb_group *group, size_t term)
{
    return group->spectra[term] == state->cache.passing;
}

/* The steps that put such a term's spectra there for one route, until the next call. */
void rb_spectra_pass(rb_section_state *state, const rb_route *route, size_t term);

/* Drops what was left half made, and loads a long head's first columns. */
void rb_spectra_reset(rb_section_state *state);

/* One for each partition, for the route's channel of the mask. */
static inline const float *rb_term_spectra(const rb_group *group, const rb_route *route,
                                           size_t term)
{
    return group->spectra[term] + route->channel * group->channel_size;
}

/* Which of those may be read. The rest are silent. */
static inline rb_kept rb_term_kept(const rb_section_state *state, const rb_group *group,
                                   size_t term)
{
    const rb_plan *plan = &group->planner.plan;
    if (!state->section->kept)
        return (rb_kept){.end = plan->terms.partitions};
    return state->section
        ->kept[plan->path == RB_STILL ? plan->rest->column[0] : (size_t)plan->terms.columns[term]];
}

/* How many terms from `first`, and before `end`, stop at the same partition as it does. */
static inline size_t rb_terms_alike(const rb_section_state *state, const rb_group *group,
                                    size_t first, size_t end)
{
    size_t term = state->section->kept ? first + 1 : end;
    while (term < end &&
           rb_term_kept(state, group, term).end == rb_term_kept(state, group, first).end)
        term++;
    return term - first;
}

#endif
