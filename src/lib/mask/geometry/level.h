/* A space that holds the level between measurements. */
#ifndef RB_MASK_GEOMETRY_LEVEL_H
#define RB_MASK_GEOMETRY_LEVEL_H

#include "mask/bank.h"
#include "mask/geometry/geometry.h"

/* The geometry's weights, scaled so that the mix of the bank's columns is as loud as they are,
 * however alike or unlike. It shares the geometry. NULL on failure. A decay is followed in spans of
 * so many taps. */
rb_space *rb_level_space(rb_geometry *geometry, const rb_bank *bank, size_t span,
                         rowband_error *error);

#endif
