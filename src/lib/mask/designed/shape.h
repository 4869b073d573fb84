/* The shapes: filters named as an engineer would, with parameters that move with the position. */
#ifndef RB_MASK_DESIGNED_SHAPE_H
#define RB_MASK_DESIGNED_SHAPE_H

#include "mask/designed/magnitude.h"
#include "mask/designed/parameter.h"

/* Each has its parameters in the order shown. */
typedef enum rb_shape_kind {
    RB_SHAPE_LOWPASS,    /* cutoff, q, slope */
    RB_SHAPE_HIGHPASS,   /* cutoff, q, slope */
    RB_SHAPE_BANDPASS,   /* cutoff, q */
    RB_SHAPE_NOTCH,      /* cutoff, q */
    RB_SHAPE_PEAK,       /* cutoff, q, gain */
    RB_SHAPE_LOWSHELF,   /* cutoff, q, gain */
    RB_SHAPE_HIGHSHELF,  /* cutoff, q, gain */
    RB_SHAPE_TILT,       /* cutoff, slope */
    RB_SHAPE_DELAY,      /* time, gain */
    RB_SHAPE_PHASER,     /* cutoff, feedback, notches */
    RB_SHAPE_VOWEL,      /* the three formants */
    RB_SHAPE_ATTENUATION /* time, q */
} rb_shape_kind;

#define RB_MAX_SHAPE_PARAMETERS 3

typedef struct rb_shape {
    rb_shape_kind kind;
    size_t count;
    rb_parameter parameters[RB_MAX_SHAPE_PARAMETERS];
    rb_phase phase; /* a delay has neither of these */
    size_t taps;    /* 0 to have them chosen */
} rb_shape;

/* NULL on failure. */
rb_bank *rb_shape_bank(rb_shape *shape, const rb_target *target);

#endif
