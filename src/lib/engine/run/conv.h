/* One block of one route of a conv, on the path that its plan names. */
#ifndef RB_ENGINE_RUN_CONV_H
#define RB_ENGINE_RUN_CONV_H

#include "engine/run/state.h"

void rb_conv_run(rb_section_state *state, const rb_route *route);

#endif
