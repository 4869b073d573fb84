/* Where a route finds the spectra of a term. */
#ifndef RB_ENGINE_RUN_SPECTRA_H
#define RB_ENGINE_RUN_SPECTRA_H

#include "engine/run/state.h"

/* One for each partition, for the route's channel of the mask. */
const float *rb_route_spectra(const rb_section_state *state, const rb_route *route, size_t term);

/* After planning: notes whether a group has come to rest at a new place between columns. */
void rb_still_spectra_check(rb_section_state *state, size_t group);

/* The steps that interpolate its spectra, if so. */
void rb_still_spectra_update(rb_section_state *state, size_t group);

#endif
