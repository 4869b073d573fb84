/* A motion: position against time, at one sample rate. It never changes once made; an engine
 * plays a copy, whose clock and depth it may set. Positions have `range` applied. Frames before 0
 * are asked for too. */
#ifndef RB_MOTION_MOTION_H
#define RB_MOTION_MOTION_H

#include "base/error.h"

#include <rowband/inspect.h>

typedef struct rb_motion rb_motion;

typedef struct rb_motion_traits {
    rowband_motion_kind kind;
    bool per_channel; /* each channel has its own position: an LFO with a `spread` */
    double period;    /* seconds until it repeats or ends; 0 if unknown */
    double speed;     /* mean distance moved in a frame, jumps aside; a guess for running motions */
    double start;     /* where a still motion is, or a control starts, before `range` */
    double glide;     /* seconds that a hand on the position takes to move it */
    double range[2];
    double span[2]; /* the positions that a hand reaches at 0 and at 1; as a rule, the range */
    double tempo;   /* beats a minute, if it is timed in beats; else 0 */
    bool side;      /* it follows the side chain */
} rb_motion_traits;

const rb_motion_traits *rb_motion_traits_of(const rb_motion *motion);
void rb_motion_free(rb_motion *motion);

/* The least and greatest position. A formula or a control is taken to cover its span. */
void rb_motion_reach(const rb_motion *motion, double *low, double *high);

/* Copies */

/* A copy that is at `from` where the motion is at 0, and at `to` where it is at 1. The motion must
 * outlive it. NULL if memory is short. */
rb_motion *rb_motion_copy(const rb_motion *motion, double from, double to);

/* A motion's time is counted in its own frames. From here on it is `time` at `frame`, and goes on
 * by `pace` >= 0 in each frame. A step motion has no use for it. */
void rb_motion_set_clock(rb_motion *copy, int64_t frame, double time, double pace);
double rb_motion_time(const rb_motion *motion, int64_t frame);

/* Scales how far it swings: about its middle or, for a follower, from where silence leaves it. */
void rb_motion_set_depth(rb_motion *copy, double depth);

/* The first channel's position at a time, before `range`. Any thread, while the copy is played. */
double rb_motion_unranged_at(const rb_motion *motion, double time);

/* Formulas and followers run: they are worked out frame by frame, in order, by an rb_runner. The
 * other motions are known at any frame. A control stays where it starts; the engine moves it. */
static inline bool rb_motion_runs(rowband_motion_kind kind)
{
    return kind == ROWBAND_MOTION_FORMULA || kind == ROWBAND_MOTION_FOLLOW;
}

/* Motions known at any frame. Both functions are real-time and thread-safe. */

void rb_motion_sample(const rb_motion *motion, size_t channel, int64_t first, size_t count,
                      double *positions);

#define RB_CURVE_TERMS 14

/* Positions as a polynomial in t, which is -1 at the first frame and 1 at the last. */
typedef struct rb_curve {
    size_t terms; /* 1 if it does not move */
    double coefficient[RB_CURVE_TERMS];
    double low, high; /* the least and greatest position on the way, exactly or a hair outside */
    double error;     /* no frame's position is further than this from the polynomial */
} rb_curve;

/* The straight line from `start` at the first frame to `end` at the last. Returns true. */
bool rb_curve_line(rb_curve *curve, double start, double end);

/* Describes `count` >= 2 frames in a few tens of nanoseconds, with as few terms as give an error
 * under 1e-10, or all of them. False if there is a kink or a jump among them, or the error would
 * pass 1e-5. A step motion is frame / columns, less a whole number, so it has no jump. */
bool rb_motion_curve(const rb_motion *motion, size_t channel, int64_t first, size_t count,
                     rb_curve *curve);

/* Running motions. A runner takes any other motion too. */

typedef struct rb_runner rb_runner;
typedef struct rb_kernels rb_kernels;

rb_runner *rb_runner_new(const rb_motion *motion, const rb_kernels *kernels, rowband_error *error);
void rb_runner_free(rb_runner *runner);
void rb_runner_reset(rb_runner *runner);

/* Frame n of a channel is channel[c][n * stride]. With no channels it is silence. */
typedef struct rb_heard {
    const float *const *channel;
    size_t channels, stride;
} rb_heard;

/* Writes the positions of the next `count` frames, which start at `first`. The result does not
 * depend on how frames are split between calls. Returns how many positions were not finite, and so
 * held the last good one. Real-time. */
size_t rb_runner_run(rb_runner *runner, int64_t first, const rb_heard *sound, size_t count,
                     double *positions);

/* The position at the last frame that was run, as the motion's clock and depth now have it. */
double rb_runner_again(rb_runner *runner, int64_t frame);

#endif
