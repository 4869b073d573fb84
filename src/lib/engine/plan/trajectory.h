/* A trajectory: a stage's position, or the value of one axis, at every frame, past and to come.
 *
 * It is the motion's, unless a hand has taken it over. Every change of course is smoothed by a
 * glide. The planner asks about the past too, since the tail and a stage with latency work on sound
 * that came in earlier. The present course can be asked about any frame since it was set; what came
 * before, and what only a runner or the caller knows, is kept in a ring. Frames count from the last
 * reset. */
#ifndef RB_ENGINE_PLAN_TRAJECTORY_H
#define RB_ENGINE_PLAN_TRAJECTORY_H

#include "base/limits.h"
#include "base/memory.h"
#include "motion/motion.h"

#include <stdatomic.h>

/* How far a group is from its course when a glide starts, and how fast that grows, a frame. */
typedef struct rb_glide {
    double offset, drift;
} rb_glide;

/* Positions from the caller: offset + scale * values[n]. */
typedef struct rb_given {
    const double *values;
    double offset, scale;
} rb_given;

typedef struct rb_trajectory {
    rb_motion *motion; /* its own copy, which is asked for frames from `start` on */
    const rb_motion_traits *traits;
    rb_runner *runner;
    size_t groups; /* sets of positions: one, or one for each channel */
    double turn;   /* after which positions come round again; or 0 */
    double rate;
    int64_t lag;   /* frames by which the stage hears its positions late */
    int64_t start; /* the motion's frame at the reset */
    int64_t now;
    double pace, depth;

    /* The course is `target` while held, and else the motion's, plus an offset that dies away from
     * frame `moved` to frame `settled`. */
    bool held;
    double target;
    int64_t moved, settled;
    rb_glide *glides; /* one for each group */
    size_t moves;     /* counts the times that the future has changed */
    rb_given given;   /* for the frames to come, unless its values are NULL */
    double running;   /* the runner's last position */
    uint64_t bad;     /* positions that were not finite */

    /* The `memory` frames before frame `kept_to`. */
    int64_t kept_to;
    size_t memory, capacity;
    double *kept;

    /* For other threads: the last position, or else NaN and the motion's time and range. */
    _Atomic double shown_position, shown_time, shown_range[2];
} rb_trajectory;

typedef struct rb_trajectory_setup {
    const rb_motion *motion;
    double from, to; /* the positions where the motion is at 0 and at 1 */
    double turn, rate;
    size_t groups, lag;
    size_t memory; /* how many frames back positions can be asked for */
    const rb_kernels *kernels;
} rb_trajectory_setup;

/* False if memory is short; release it either way. */
bool rb_trajectory_init(rb_trajectory *trajectory, const rb_trajectory_setup *setup, rb_pool *pool);
void rb_trajectory_release(rb_trajectory *trajectory);
void rb_trajectory_reset(rb_trajectory *trajectory, int64_t frame);

/* Changes of course, from the next frame on. */

/* Glides to a position, or back to the motion if it is NaN. A negative glide is the motion's. */
void rb_trajectory_move(rb_trajectory *trajectory, double target, double glide_seconds);
/* The motion goes on by `pace` of its own frames in each. */
void rb_trajectory_set_pace(rb_trajectory *trajectory, double pace);
void rb_trajectory_set_depth(rb_trajectory *trajectory, double depth);
/* The next frame is at this time of the motion, in its own frames. */
void rb_trajectory_set_time(rb_trajectory *trajectory, double time);

/* Passes `count` frames of what a follower would hear, and uses up as many given positions. */
void rb_trajectory_advance(rb_trajectory *trajectory, const rb_heard *sound, size_t count);

/* True if the frames from `first` on are the motion's own, which is then at *motion_frame. */
static inline bool rb_trajectory_is_scripted(const rb_trajectory *trajectory, int64_t first,
                                             int64_t *motion_frame)
{
    first -= trajectory->lag;
    *motion_frame = trajectory->start + first;
    return first >= trajectory->settled && !trajectory->held && !trajectory->runner;
}

/* True if it stays at this position from frame `first` on. */
static inline bool rb_trajectory_rests_at(const rb_trajectory *trajectory, int64_t first,
                                          double position)
{
    const rb_motion_traits *traits = trajectory->traits;
    if (first - trajectory->lag < trajectory->settled)
        return false;
    if (trajectory->held)
        return trajectory->target == position;
    return traits->kind == ROWBAND_MOTION_STILL && traits->range[0] == position &&
           traits->range[1] == position;
}

/* False if there is no quick way to describe the frames. */
bool rb_trajectory_curve(const rb_trajectory *trajectory, size_t group, int64_t first, size_t count,
                         rb_curve *curve);

/* Frames that are still to come are given as they will be if nobody steps in. */
void rb_trajectory_sample(const rb_trajectory *trajectory, size_t group, int64_t first,
                          size_t count, double *positions);

/* Leaves the first group's last position where rb_trajectory_shown() finds it, from any thread. */
void rb_trajectory_show(rb_trajectory *trajectory);
double rb_trajectory_shown(const rb_trajectory *trajectory);

#endif
