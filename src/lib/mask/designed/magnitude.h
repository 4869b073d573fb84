/* Banks for magnitude responses. */
#ifndef RB_MASK_DESIGNED_MAGNITUDE_H
#define RB_MASK_DESIGNED_MAGNITUDE_H

#include "mask/designed/designer.h"
#include "mask/designed/sampler.h"
#include "mask/space.h"

/* A cubic bank that meets the target. NULL on failure. */
rb_bank *rb_magnitude_bank(const rb_magnitude_mask *mask, const rb_target *target);

/* The same for a response on two axes, with the space that weighs its columns. */
rb_bank *rb_magnitude_plane(const rb_magnitude_mask *mask, const rb_target *target,
                            rb_space **space);

/* A bank of `columns` evenly spaced designs, for a response that is straight between them. */
rb_bank *rb_magnitude_columns(const rb_magnitude_mask *mask, size_t columns,
                              const rb_target *target);

#endif
