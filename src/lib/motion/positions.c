/* Where a motion is: frame by frame, as a polynomial, or at its extremes. Each function asks the
 * motion's kind for positions in 0..1, and then applies the range. */
#include "motion/kinds.h"

#include "base/numbers.h"

static bool has_range(const rb_motion *motion)
{
    return motion->traits.range[0] != 0 || motion->traits.range[1] != 1;
}

static void sample_steps(size_t columns, int64_t first, size_t count, double *positions)
{
    size_t column = rb_modulo(first, columns);
    for (size_t i = 0; i < count; i++) {
        positions[i] = (double)column / (double)columns;
        column = column + 1 < columns ? column + 1 : 0;
    }
}

void rb_motion_sample(const rb_motion *motion, size_t channel, int64_t first, size_t count,
                      double *positions)
{
    switch (motion->traits.kind) {
    case ROWBAND_MOTION_STEP:
        sample_steps(motion->columns, first, count, positions);
        break;
    case ROWBAND_MOTION_LFO:
        rb_lfo_sample(motion, channel, first, count, positions);
        break;
    case ROWBAND_MOTION_POINTS:
        rb_points_sample(motion, first, count, positions);
        break;
    default:
        for (size_t i = 0; i < count; i++)
            positions[i] = motion->traits.start;
        break;
    }
    if (has_range(motion)) {
        for (size_t i = 0; i < count; i++)
            positions[i] = rb_motion_ranged(motion, positions[i]);
    }
}

static bool unranged_curve(const rb_motion *motion, size_t channel, int64_t first, size_t count,
                           rb_curve *curve)
{
    switch (motion->traits.kind) {
    case ROWBAND_MOTION_STEP: {
        size_t column = rb_modulo(first, motion->columns);
        double columns = (double)motion->columns;
        return rb_curve_line(curve, (double)column / columns,
                             (double)(column + count - 1) / columns);
    }
    case ROWBAND_MOTION_LFO:
        return rb_lfo_curve(motion, channel, first, count, curve);
    case ROWBAND_MOTION_POINTS:
        return rb_points_curve(motion, first, count, curve);
    case ROWBAND_MOTION_STILL:
    case ROWBAND_MOTION_CONTROL:
        return rb_curve_line(curve, motion->traits.start, motion->traits.start);
    default:
        return false;
    }
}

bool rb_motion_curve(const rb_motion *motion, size_t channel, int64_t first, size_t count,
                     rb_curve *curve)
{
    if (!unranged_curve(motion, channel, first, count, curve))
        return false;
    if (!has_range(motion))
        return true;
    double scale = motion->traits.range[1] - motion->traits.range[0];
    if (scale == 0)
        curve->terms = 1;
    curve->coefficient[0] = rb_motion_ranged(motion, curve->coefficient[0]);
    for (size_t k = 1; k < curve->terms; k++)
        curve->coefficient[k] *= scale;
    double low = rb_motion_ranged(motion, curve->low);
    double high = rb_motion_ranged(motion, curve->high);
    curve->low = scale < 0 ? high : low;
    curve->high = scale < 0 ? low : high;
    curve->error *= fabs(scale);
    return true;
}

void rb_motion_reach(const rb_motion *motion, double *low, double *high)
{
    double least = 0;
    double most = 1;
    if (motion->traits.kind == ROWBAND_MOTION_STILL)
        least = most = motion->traits.start;
    if (motion->traits.kind == ROWBAND_MOTION_CONTROL) {
        least = fmin(least, motion->traits.start);
        most = fmax(most, motion->traits.start);
    }
    if (motion->traits.kind == ROWBAND_MOTION_POINTS) {
        least = most = motion->points.knots[0].position;
        for (size_t i = 1; i < motion->points.count; i++) {
            least = fmin(least, motion->points.knots[i].position);
            most = fmax(most, motion->points.knots[i].position);
        }
    }
    *low = fmin(rb_motion_ranged(motion, least), rb_motion_ranged(motion, most));
    *high = fmax(rb_motion_ranged(motion, least), rb_motion_ranged(motion, most));
}
