/* A space of two axes: one moves through a bank as a position would, and the other is a gain. */
#ifndef RB_MASK_DESIGNED_GAIN_SPACE_H
#define RB_MASK_DESIGNED_GAIN_SPACE_H

#include "mask/bank.h"
#include "mask/space.h"

/* `gains` has one tap, and the space takes it over unless this fails, with NULL. */
rb_space *rb_gain_space_new(const rb_bank *bank, rb_bank *gains, size_t gain_axis,
                            rowband_error *error);

#endif
