/* Making a bank and its space from a mask that can be designed at any point of two axes. */
#ifndef RB_MASK_DESIGNED_TILER_H
#define RB_MASK_DESIGNED_TILER_H

#include "mask/designed/designer.h"
#include "mask/space.h"

/* Has the designer check what it makes, and warns of a corner that it cannot follow. The caller
 * frees the bank and the space, which are both NULL on failure. */
rb_bank *rb_tile(rb_designer *designer, const rb_target *target, rb_space **space);

#endif
