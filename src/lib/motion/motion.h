/* A motion: position against time, at one sample rate. It never changes once made, so engines
 * share it. Positions have `range` applied. Frames before 0 are asked for too. */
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
} rb_motion_traits;

const rb_motion_traits *rb_motion_traits_of(const rb_motion *motion);
void rb_motion_free(rb_motion *motion);

/* The least and greatest position. A formula or a control is taken to cover its range. */
void rb_motion_reach(const rb_motion *motion, double *low, double *high);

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

/* Describes `count` >= 2 frames in a few tens of nanoseconds, with as few terms as give an error
 * under 1e-10, or all of them. False if there is a kink or a jump among them, or the error would
 * pass 1e-5. A step motion is frame / columns, less a whole number, so it has no jump. */
bool rb_motion_curve(const rb_motion *motion, size_t channel, int64_t first, size_t count,
                     rb_curve *curve);

/* Running motions */

typedef struct rb_runner rb_runner;

rb_runner *rb_runner_new(const rb_motion *motion, rowband_error *error);
void rb_runner_free(rb_runner *runner);
void rb_runner_reset(rb_runner *runner);

/* Writes the positions of the next `count` frames, which start at `first` and whose sound is
 * input[channel][0..count - 1]. The result does not depend on how frames are split between calls.
 * Returns how many positions were not finite, and so held the last good one. Real-time. */
size_t rb_runner_run(rb_runner *runner, int64_t first, const float *const *input, size_t channels,
                     size_t count, double *positions);

#endif
