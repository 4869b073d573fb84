/* When each section plans and runs. The head answers every call at once. A section of the tail
 * waits for a whole block of its own, and then does a share of the steps after each of the head's
 * blocks. */
#ifndef RB_ENGINE_RUN_SCHEDULE_H
#define RB_ENGINE_RUN_SCHEDULE_H

#include "engine/run/state.h"

/* Gives the output of frames `done` to `filled` of the block at `first`. */
void rb_run_head(rb_section_state *state, int64_t first, size_t done, size_t filled);

/* Does the share that follows the head's block that ends at `now`. */
void rb_run_tail_share(rb_section_state *state, int64_t now);

#endif
