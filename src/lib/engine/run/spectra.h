/* Where a route finds the spectra of a term. */
#ifndef RB_ENGINE_RUN_SPECTRA_H
#define RB_ENGINE_RUN_SPECTRA_H

#include "engine/run/state.h"

/* After planning: settles where the spectra of every group's terms are, or will be. */
void rb_spectra_locate(rb_section_state *state);

/* The steps that make those that are not there yet. */
void rb_spectra_make(rb_section_state *state);

/* One for each partition, for the route's channel of the mask. */
static inline const float *rb_term_spectra(const rb_group *group, const rb_route *route,
                                           size_t term)
{
    return group->spectra[term] + route->channel * group->channel_size;
}

#endif
