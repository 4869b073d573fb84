/* The terms of a conv, by overlap-add. Each input is weighted once for all its routes in a group,
 * and each output takes one inverse transform. */
#ifndef RB_ENGINE_RUN_CONV_H
#define RB_ENGINE_RUN_CONV_H

#include "engine/run/state.h"

void rb_conv_run(rb_section_state *state);

/* Only hands over the sums that earlier blocks left for this one. */
void rb_conv_drain(rb_section_state *state);

#endif
