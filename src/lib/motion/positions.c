/* Where a motion is: frame by frame, as a polynomial, or at its extremes. Each function asks the
 * motion's kind for positions in 0..1, and then applies the range. */
#include "motion/kinds.h"

#include "base/numbers.h"

static bool has_range(const rb_motion *motion)
{
    return motion->traits.range[0] != 0 || motion->traits.range[1] != 1;
}

void rb_motion_apply_range(const rb_motion *motion, size_t count, double *positions)
{
    if (!has_range(motion))
        return;
    double from = motion->traits.range[0], scale = motion->traits.range[1] - from;
    for (size_t i = 0; i < count; i++)
        positions[i] = from + scale * positions[i];
}

static void sample_steps(size_t columns, int64_t first, size_t count, double *positions)
{
    size_t column = rb_modulo(first, columns);
    for (size_t i = 0; i < count; i++) {
        positions[i] = (double)column / (double)columns;
        column = column + 1 < columns ? column + 1 : 0;
    }
}

static void sample_unranged(const rb_motion *motion, size_t channel, rb_times times,
                            double *positions)
{
    switch (motion->traits.kind) {
    case ROWBAND_MOTION_STEP:
        sample_steps(motion->columns, (int64_t)times.time, times.count, positions);
        break;
    case ROWBAND_MOTION_LFO:
        rb_lfo_sample(motion, channel, times, positions);
        break;
    case ROWBAND_MOTION_POINTS:
        rb_points_sample(motion, times, positions);
        break;
    default:
        for (size_t i = 0; i < times.count; i++)
            positions[i] = motion->traits.start;
        break;
    }
}

double rb_motion_unranged_at(const rb_motion *motion, double time)
{
    double position = 0;
    sample_unranged(motion, 0, (rb_times){time, 1, 1}, &position);
    return position;
}

void rb_motion_sample(const rb_motion *motion, size_t channel, int64_t first, size_t count,
                      double *positions)
{
    sample_unranged(motion, channel, rb_motion_times(motion, first, count), positions);
    rb_motion_apply_range(motion, count, positions);
}

static bool unranged_curve(const rb_motion *motion, size_t channel, rb_times times, rb_curve *curve)
{
    switch (motion->traits.kind) {
    case ROWBAND_MOTION_STEP: {
        size_t column = rb_modulo((int64_t)times.time, motion->columns);
        double columns = (double)motion->columns;
        return rb_curve_line(curve, (double)column / columns,
                             (double)(column + times.count - 1) / columns);
    }
    case ROWBAND_MOTION_LFO:
        return rb_lfo_curve(motion, channel, times, curve);
    case ROWBAND_MOTION_POINTS:
        return rb_points_curve(motion, times, curve);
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
    if (!unranged_curve(motion, channel, rb_motion_times(motion, first, count), curve))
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

static void widen(double position, double *low, double *high)
{
    *low = fmin(*low, position);
    *high = fmax(*high, position);
}

void rb_motion_reach(const rb_motion *motion, double *low, double *high)
{
    rowband_motion_kind kind = motion->traits.kind;
    *low = INFINITY;
    *high = -INFINITY;
    if (kind == ROWBAND_MOTION_STILL || kind == ROWBAND_MOTION_CONTROL)
        widen(rb_motion_ranged(motion, motion->traits.start), low, high);
    for (size_t i = 0; kind == ROWBAND_MOTION_POINTS && i < motion->points.count; i++)
        widen(rb_motion_ranged(motion, motion->points.knots[i].position), low, high);
    for (size_t end = 0; kind != ROWBAND_MOTION_STILL && kind != ROWBAND_MOTION_POINTS && end < 2;
         end++)
        widen(motion->traits.span[end], low, high);
}
