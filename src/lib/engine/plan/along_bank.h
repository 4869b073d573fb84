/* Planning where one position moves through evenly spaced columns. */
#ifndef RB_ENGINE_PLAN_ALONG_BANK_H
#define RB_ENGINE_PLAN_ALONG_BANK_H

#include "engine/plan/planner.h"

/* Plans terms.frames frames from `first`. */
void rb_plan_along_bank(rb_planner *planner, int64_t first);

#endif
