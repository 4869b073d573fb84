/* The shapes: filters named as an engineer would, with parameters that move with the position. */
#ifndef RB_MASK_DESIGNED_SHAPE_H
#define RB_MASK_DESIGNED_SHAPE_H

#include "mask/designed/magnitude.h"
#include "mask/designed/prototype.h"

typedef struct rb_shape_mask {
    rb_shape_kind kind;
    size_t count;
    rb_parameter parameters[RB_MAX_SHAPE_PARAMETERS];
    rb_phase phase;  /* a delay has neither of these */
    size_t taps;     /* 0 to have them chosen */
    double speed[2]; /* as in rb_magnitude_mask */
} rb_shape_mask;

/* If a list follows a second axis, this also makes a space. NULL on failure. */
rb_bank *rb_shape_bank(const rb_shape_mask *shape, const rb_target *target, rb_space **space);

#endif
