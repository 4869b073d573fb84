/* A profile: a mask's length as a smooth function of the position. A step in length would be a step
 * in the sound, so it is a cubic B-spline of the logarithm, over evenly spaced knots. */
#ifndef RB_MASK_DESIGNED_PROFILE_H
#define RB_MASK_DESIGNED_PROFILE_H

#include <stddef.h>

#define RB_MAX_PROFILE_STEPS 256

typedef struct rb_profile {
    size_t steps;                           /* knot k is at position k / steps */
    double least[RB_MAX_PROFILE_STEPS + 1]; /* the logarithm that each knot needs */
    double control[RB_MAX_PROFILE_STEPS + 1];
} rb_profile;

/* Places the knots. The caller fills in `least`, and then fits it. */
void rb_profile_init(rb_profile *profile, size_t pieces);

/* What the knots round a position ask for, and a way to have them ask for more. */
double rb_profile_least(const rb_profile *profile, double position);
void rb_profile_raise(rb_profile *profile, double position, double length);

/* Makes the profile pass over what every knot needs, but nowhere over `longest`. */
void rb_profile_fit(rb_profile *profile, double longest);
double rb_profile_length(const rb_profile *profile, double position);

#endif
