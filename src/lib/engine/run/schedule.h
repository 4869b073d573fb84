/* When each section plans, and when it does its steps. */
#ifndef RB_ENGINE_RUN_SCHEDULE_H
#define RB_ENGINE_RUN_SCHEDULE_H

#include "engine/run/state.h"

/* A head filters frames `from` to `to` of the block that starts at `first`, at once. */
void rb_run_head(rb_section_state *state, int64_t first, size_t from, size_t to);

/* Where the other head has these frames, this one still hands over what it owes to them. */
void rb_drain_head(rb_section_state *state, int64_t first, size_t frames);

/* After a head's block of `frames` that ends at `now`, a section of the tail does a share of its
 * steps. */
void rb_run_tail_share(rb_section_state *state, int64_t now, size_t frames);

#endif
