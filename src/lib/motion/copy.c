/* The copy of a motion that an engine plays, at a pace and a depth of its own. */
#include "motion/kinds.h"

#include <math.h>
#include <stdlib.h>

rb_motion *rb_motion_copy(const rb_motion *motion, double from, double to)
{
    rb_motion *copy = malloc(sizeof *copy);
    if (!copy)
        return NULL;
    *copy = *motion;
    copy->is_copy = true;
    if (from == to)
        copy->traits = (rb_motion_traits){.kind = ROWBAND_MOTION_STILL,
                                          .glide = motion->traits.glide,
                                          .range = {from, to},
                                          .span = {from, to}};
    else
        rb_motion_set_range(copy, from, to);

    const rb_motion_traits *traits = &copy->traits;
    double low = 0, high = 0;
    rb_motion_reach(copy, &low, &high);
    copy->full.pivot = traits->kind == ROWBAND_MOTION_FOLLOW ? traits->range[0] : (low + high) / 2;
    copy->full.range[0] = traits->range[0];
    copy->full.range[1] = traits->range[1];
    copy->full.speed = traits->speed;
    copy->full.depth = 1;
    return copy;
}

void rb_motion_set_clock(rb_motion *copy, int64_t frame, double time, double pace)
{
    if (copy->traits.kind == ROWBAND_MOTION_STEP)
        return;
    copy->clock.frame = frame;
    copy->clock.time = time;
    copy->clock.pace = pace;
    copy->traits.speed = copy->full.speed * copy->full.depth * pace;
}

double rb_motion_time(const rb_motion *motion, int64_t frame)
{
    return rb_motion_times(motion, frame, 1).time;
}

void rb_motion_set_depth(rb_motion *copy, double depth)
{
    for (size_t end = 0; end < 2; end++)
        copy->traits.range[end] =
            copy->full.range[end] + (copy->full.pivot - copy->full.range[end]) * (1 - depth);
    copy->full.depth = depth;
    copy->traits.speed = copy->full.speed * depth * copy->clock.pace;
}
