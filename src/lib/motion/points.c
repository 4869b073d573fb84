#include "motion/kinds.h"

#include "base/numbers.h"

#include <float.h>
#include <stdlib.h>

/* 0.07 s at 48 kHz is frame 3360, though the product of the doubles is a little more. */
static double frame_of(double time, double rate)
{
    double frame = time * rate;
    double nearest = rint(frame);
    return fabs(frame - nearest) <= 4 * DBL_EPSILON * fabs(frame) ? nearest : frame;
}

rb_motion *rb_motion_points(const rb_motion_point *points, size_t count, bool loop, double rate,
                            rowband_error *error)
{
    rb_motion *motion = rb_motion_new(ROWBAND_MOTION_POINTS, rate, error);
    if (!motion)
        return NULL;
    rb_knot *knots = motion->points.knots = calloc(count, sizeof *knots);
    if (!knots) {
        rb_motion_free(motion);
        rb_fail_memory(error);
        return NULL;
    }
    double distance = 0;
    for (size_t i = 0; i < count; i++) {
        knots[i] = (rb_knot){frame_of(points[i].time, rate), points[i].position};
        if (i > 0 && knots[i].frame > knots[i - 1].frame)
            distance += fabs(knots[i].position - knots[i - 1].position);
    }
    double end = knots[count - 1].frame;
    motion->points.count = count;
    motion->points.loop = loop ? end : 0;
    motion->traits.period = fmax(points[count - 1].time, 0);
    motion->traits.speed = distance / fmax(end, 1);
    return motion;
}

/* The straight stretch that a frame lies on. */
typedef struct stretch {
    double position, slope; /* at that frame */
    double frames;          /* from that frame to the stretch's end, which belongs to the next */
} stretch;

static double within_loop(double frame, double loop)
{
    double rest = fma(-floor(frame / loop), loop, frame);
    return rest < 0 ? rest + loop : rest;
}

static stretch stretch_at(const rb_motion *motion, double frame)
{
    const rb_knot *knots = motion->points.knots;
    size_t count = motion->points.count;
    double loop = motion->points.loop;
    double at = loop > 0 ? within_loop(frame, loop) : frame;

    size_t passed = 0;
    for (size_t limit = count; passed < limit;) {
        size_t middle = (passed + limit) / 2;
        if (knots[middle].frame <= at)
            passed = middle + 1;
        else
            limit = middle;
    }
    if (passed == 0)
        return (stretch){knots[0].position, 0, knots[0].frame - at};
    if (passed == count)
        return (stretch){knots[count - 1].position, 0, loop > 0 ? 1 : INFINITY};
    const rb_knot *from = &knots[passed - 1];
    const rb_knot *to = &knots[passed];
    double slope = (to->position - from->position) / fmax(to->frame - from->frame, 1e-9);
    return (stretch){from->position + slope * (at - from->frame), slope, to->frame - at};
}

void rb_points_sample(const rb_motion *motion, rb_times times, double *positions)
{
    for (size_t done = 0; done < times.count;) {
        stretch line = stretch_at(motion, times.time + times.pace * (double)done);
        double frames = times.pace > 0 ? ceil(line.frames / times.pace) : INFINITY;
        size_t run = (size_t)rb_clamp(frames, 1, (double)(times.count - done));
        for (size_t i = 0; i < run; i++)
            positions[done + i] = line.position + line.slope * times.pace * (double)i;
        done += run;
    }
}

bool rb_points_curve(const rb_motion *motion, rb_times times, rb_curve *curve)
{
    stretch line = stretch_at(motion, times.time);
    double span = (double)(times.count - 1) * times.pace;
    return span < line.frames &&
           rb_curve_line(curve, line.position, line.position + line.slope * span);
}
