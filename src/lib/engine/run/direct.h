/* The direct path: the definition, a frame at a time. */
#ifndef RB_ENGINE_RUN_DIRECT_H
#define RB_ENGINE_RUN_DIRECT_H

#include "engine/run/state.h"

/* The most taps of a column that are applied in one go. */
#define RB_DIRECT_PIECE ((size_t)1536)

/* Runs the frames that the plans leave to it, for every route. */
void rb_direct_run(rb_section_state *state);

#endif
