#include "mask/designed/profile.h"

#include "base/numbers.h"

enum {
    LEAST_STEPS = 16,
    FIT_ROUNDS = 40
};

void rb_profile_init(rb_profile *profile, size_t pieces)
{
    size_t steps = rb_round_up(rb_max(LEAST_STEPS, 2 * pieces), pieces);
    *profile = (rb_profile){.steps = rb_min(steps, RB_MAX_PROFILE_STEPS)};
}

/* The knots that have a say at a position. */
typedef struct stencil {
    size_t count, knot[4];
    double weight[4];
} stencil;

static stencil straight(size_t steps, double position)
{
    size_t left = rb_min((size_t)(position * (double)steps), steps - 1);
    double s = position * (double)steps - (double)left;
    return (stencil){2, {left, left + 1}, {1 - s, s}};
}

/* Beyond an end, the controls go on in a straight line. */
static stencil curved(size_t steps, double position)
{
    stencil line = straight(steps, position);
    size_t left = line.knot[0];
    double r = line.weight[0], s = line.weight[1];
    stencil curve = {4,
                     {left - (left > 0), left, left + 1, rb_min(left + 2, steps)},
                     {r * r * r / 6, 2.0 / 3 - s * s * (1 + r) / 2, 2.0 / 3 - r * r * (1 + s) / 2,
                      s * s * s / 6}};
    if (left == 0) {
        curve.weight[2] -= curve.weight[0];
        curve.weight[0] *= 2;
    }
    if (left + 1 == steps) {
        curve.weight[1] -= curve.weight[3];
        curve.weight[3] *= 2;
    }
    return curve;
}

static double sum_over(const stencil *knots, const double *values)
{
    double sum = 0;
    for (size_t i = 0; i < knots->count; i++)
        sum += knots->weight[i] * values[knots->knot[i]];
    return sum;
}

static void raise_by(const stencil *knots, double *values, double rise, double most)
{
    for (size_t i = 0; rise > 0 && i < knots->count; i++)
        if (knots->weight[i] > 1e-9)
            values[knots->knot[i]] = fmin(values[knots->knot[i]] + rise, most);
}

double rb_profile_least(const rb_profile *profile, double position)
{
    stencil knots = straight(profile->steps, position);
    return exp(sum_over(&knots, profile->least));
}

void rb_profile_raise(rb_profile *profile, double position, double length)
{
    stencil knots = straight(profile->steps, position);
    raise_by(&knots, profile->least, log(length) - sum_over(&knots, profile->least), INFINITY);
}

/* A B-spline cuts the corners of its controls, so those round a knot that it passes under rise. */
void rb_profile_fit(rb_profile *profile, double longest)
{
    size_t count = profile->steps + 1;
    for (size_t knot = 0; knot < count; knot++)
        profile->control[knot] = fmin(profile->least[knot], log(longest));
    for (size_t round = 0; round < FIT_ROUNDS; round++)
        for (size_t knot = 0; knot < count; knot++) {
            stencil knots = curved(profile->steps, (double)knot / (double)profile->steps);
            double lack =
                fmin(profile->least[knot], log(longest)) - sum_over(&knots, profile->control);
            raise_by(&knots, profile->control, lack, log(longest));
        }
}

double rb_profile_length(const rb_profile *profile, double position)
{
    stencil knots = curved(profile->steps, position);
    return exp(sum_over(&knots, profile->control));
}
