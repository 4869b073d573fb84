/* A shape's parameter: one number, a list spread evenly over the position, or a formula in p. */
#ifndef RB_MASK_DESIGNED_PARAMETER_H
#define RB_MASK_DESIGNED_PARAMETER_H

#include "base/warnings.h"
#include "formula/formula.h"
#include "mask/designed/gains.h"

#define RB_MAX_PARAMETER_VALUES 129

typedef struct rb_parameter {
    const char *name;
    double low, high; /* what a formula must keep within */
    bool geometric;   /* a list moves by ratios, not by differences */
    bool is_across;   /* a list follows the second axis */
    size_t count;
    double values[RB_MAX_PARAMETER_VALUES];
    rb_formula *formula; /* in place of the values, if not NULL */
} rb_parameter;

/* The values of `count` parameters at a point. Fails if a formula leaves its range. */
bool rb_parameters_at(const rb_parameter *parameters, size_t count, rb_setting point,
                      double *values, rowband_error *error);

/* The fewest equal pieces of an axis within which no list turns a corner; 0 if nothing moves. */
size_t rb_parameters_pieces(const rb_parameter *parameters, size_t count, bool across);

rb_landmarks rb_parameters_landmarks(const rb_parameter *parameters, size_t count,
                                     rb_warnings *warnings);

#endif
