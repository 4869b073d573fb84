/* One block of one route of a comb, or of a single column, on the path that its plan names. */
#ifndef RB_ENGINE_RUN_COMB_H
#define RB_ENGINE_RUN_COMB_H

#include "engine/run/state.h"

void rb_comb_run(rb_section_state *state, const rb_route *route);

#endif
