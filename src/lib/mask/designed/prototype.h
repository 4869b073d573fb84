/* The analogue filter behind each shape, which makes it the same at any rate. */
#ifndef RB_MASK_DESIGNED_PROTOTYPE_H
#define RB_MASK_DESIGNED_PROTOTYPE_H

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

/* Fills in the gains and the roots, for RB_MAX_SHAPE_PARAMETERS values. A delay has neither. */
void rb_prototype_evaluate(rb_shape_kind kind, const double *values, double rate,
                           rb_gain_table *gains);

/* As in rb_response. */
bool rb_prototype_equalizes(rb_shape_kind kind);
bool rb_prototype_is_rational(rb_shape_kind kind, const rb_parameter *parameters);

#endif
