/* The band path. Both functions leave the spectrum of the block's output in state->sum. */
#ifndef RB_ENGINE_RUN_ROW_BANDS_H
#define RB_ENGINE_RUN_ROW_BANDS_H

#include "engine/run/state.h"

void rb_row_bands_conv(rb_section_state *state, const rb_route *route);

/* The block's input is already in the delay line. */
void rb_row_bands_comb(rb_section_state *state, const rb_route *route);

#endif
