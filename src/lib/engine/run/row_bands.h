/* The band path: Lemma 4.5, and its dual. */
#ifndef RB_ENGINE_RUN_ROW_BANDS_H
#define RB_ENGINE_RUN_ROW_BANDS_H

#include "engine/run/state.h"

/* Adds to the sums of their outputs, for routes from one input in one group. */
void rb_row_bands_conv(rb_section_state *state, const rb_route *routes, size_t count);

/* Adds a route to state->sums if that is `summing`, and else begins it. */
void rb_row_bands_comb(rb_section_state *state, const rb_route *route, bool summing);

#endif
