/* The terms of a comb, by overlap-save. Each input takes one transform, and the routes to an output
 * add up in one spectrum. */
#ifndef RB_ENGINE_RUN_COMB_H
#define RB_ENGINE_RUN_COMB_H

#include "engine/run/state.h"

void rb_comb_run(rb_section_state *state);

#endif
