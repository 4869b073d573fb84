/* Making and freeing a motion, and the kinds too simple to need a file of their own. */
#include "motion/kinds.h"

#include "base/numbers.h"

#include <stdlib.h>

rb_motion *rb_motion_new(rowband_motion_kind kind, double rate, rowband_error *error)
{
    rb_motion *motion = calloc(1, sizeof *motion);
    if (!motion) {
        rb_fail_memory(error);
        return NULL;
    }
    motion->traits = (rb_motion_traits){
        .kind = kind, .glide = RB_DEFAULT_GLIDE, .range = {0, 1}, .span = {0, 1}};
    motion->clock.pace = 1;
    motion->rate = rate;
    return motion;
}

static rb_motion *new_resting(rowband_motion_kind kind, double start, rowband_error *error)
{
    rb_motion *motion = rb_motion_new(kind, 0, error);
    if (motion)
        motion->traits.start = start;
    return motion;
}

rb_motion *rb_motion_still(double position, rowband_error *error)
{
    return new_resting(ROWBAND_MOTION_STILL, position, error);
}

rb_motion *rb_motion_control(double start, rowband_error *error)
{
    return new_resting(ROWBAND_MOTION_CONTROL, start, error);
}

rb_motion *rb_motion_step(size_t columns, double rate, rowband_error *error)
{
    rb_motion *motion = rb_motion_new(ROWBAND_MOTION_STEP, rate, error);
    if (motion) {
        motion->columns = columns;
        motion->traits.period = (double)columns / rate;
        motion->traits.speed = 1 / (double)columns;
    }
    return motion;
}

void rb_motion_set_range(rb_motion *motion, double from, double to)
{
    rb_motion_traits *traits = &motion->traits;
    for (size_t end = 0; end < 2; end++) {
        traits->range[end] = from * (1 - traits->range[end]) + to * traits->range[end];
        traits->span[end] = from * (1 - traits->span[end]) + to * traits->span[end];
    }
    traits->speed *= fabs(to - from);
}

void rb_motion_set_span(rb_motion *motion, double from, double to)
{
    motion->traits.span[0] = from;
    motion->traits.span[1] = to;
}

void rb_motion_set_glide(rb_motion *motion, double seconds)
{
    motion->traits.glide = seconds;
}

const rb_motion_traits *rb_motion_traits_of(const rb_motion *motion)
{
    return &motion->traits;
}

void rb_motion_free(rb_motion *motion)
{
    bool owns = motion && !motion->is_copy;
    if (owns && motion->traits.kind == ROWBAND_MOTION_POINTS)
        free(motion->points.knots);
    if (owns && motion->traits.kind == ROWBAND_MOTION_FORMULA)
        rb_formula_free(motion->formula.compiled);
    free(motion);
}

bool rb_curve_line(rb_curve *curve, double start, double end)
{
    curve->terms = start == end ? 1 : 2;
    curve->coefficient[0] = (start + end) / 2;
    curve->coefficient[1] = (end - start) / 2;
    curve->low = start < end ? start : end;
    curve->high = start < end ? end : start;
    curve->error = 0;
    return true;
}
