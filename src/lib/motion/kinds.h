/* What the kinds of motion share. Calls go one way: positions.c calls the kinds, which work in 0..1
 * and leave the range to it, and the kinds call motion.c. */
#ifndef RB_MOTION_KINDS_H
#define RB_MOTION_KINDS_H

#include "formula/formula.h"
#include "motion/make.h"

typedef struct rb_knot {
    double frame, position;
} rb_knot;

struct rb_motion {
    rb_motion_traits traits;
    double rate;
    struct {
        int64_t frame;
        double time, pace;
    } clock;
    bool is_copy; /* and so owns nothing but itself */
    struct {
        double range[2], speed, pivot, depth;
    } full; /* of a copy: the motion at its own pace and depth, and the depth that it has now */
    union {
        size_t columns;
        rb_lfo lfo;
        rb_follow follow;
        struct {
            rb_knot *knots;
            size_t count;
            double loop; /* frames, or 0 */
        } points;
        struct {
            rb_formula *compiled;
            double duration;
        } formula;
    };
};

rb_motion *rb_motion_new(rowband_motion_kind kind, double rate, rowband_error *error);

static inline double rb_motion_ranged(const rb_motion *motion, double position)
{
    const double *range = motion->traits.range;
    return range[0] + (range[1] - range[0]) * position;
}

void rb_motion_apply_range(const rb_motion *motion, size_t count, double *positions);

/* `count` frames, of which the first is at `time`, and each is `pace` after the one before. */
typedef struct rb_times {
    double time, pace;
    size_t count;
} rb_times;

static inline rb_times rb_motion_times(const rb_motion *motion, int64_t first, size_t count)
{
    double pace = motion->clock.pace;
    return (rb_times){motion->clock.time + pace * (double)(first - motion->clock.frame), pace,
                      count};
}

void rb_lfo_sample(const rb_motion *motion, size_t channel, rb_times times, double *positions);
bool rb_lfo_curve(const rb_motion *motion, size_t channel, rb_times times, rb_curve *curve);

void rb_points_sample(const rb_motion *motion, rb_times times, double *positions);
bool rb_points_curve(const rb_motion *motion, rb_times times, rb_curve *curve);

#endif
