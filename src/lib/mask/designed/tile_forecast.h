/* The size that a design on two axes will have, from a few of its masks. */
#ifndef RB_MASK_DESIGNED_TILE_FORECAST_H
#define RB_MASK_DESIGNED_TILE_FORECAST_H

#include "mask/designed/designer.h"

/* A large one may be out by a factor of two. A small one is cut more finely than this foresees. */
bool rb_tile_forecast(rb_designer *designer, const rb_target *target, rb_bank_size *size);

#endif
