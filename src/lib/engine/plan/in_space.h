/* Planning where the columns lie in a space. */
#ifndef RB_ENGINE_PLAN_IN_SPACE_H
#define RB_ENGINE_PLAN_IN_SPACE_H

#include "engine/plan/planner.h"

void rb_in_space_init(rb_planner *planner, rb_pool *pool);

/* Plans terms.frames frames from `first`. */
void rb_plan_in_space(rb_planner *planner, int64_t first);

/* The cell that is reached `frames` after frame `now`, if every axis keeps the pace that it had
 * just before. It is only a guess, and changes nothing. */
void rb_cell_ahead(const rb_planner *planner, int64_t now, size_t frames, rb_cell *cell);

#endif
