/* A trajectory: one stage's position at every frame, past and to come.
 *
 * It is the motion's, unless a control or rowband_engine_process_at() has taken it over. The change
 * is smoothed by a glide. The planner asks about the past too, since the tail and a stage with
 * latency work on sound that came in earlier. A scripted motion can be asked again; any other
 * positions are kept in a ring. Frames count from the last reset. */
#ifndef RB_ENGINE_PLAN_TRAJECTORY_H
#define RB_ENGINE_PLAN_TRAJECTORY_H

#include "base/memory.h"
#include "motion/motion.h"

#define RB_MAX_CHANNELS 64

typedef struct rb_trajectory {
    const rb_motion *motion;
    const rb_motion_traits *traits;
    rb_runner *runner;
    size_t groups; /* sets of positions: one, or one for each channel */
    bool wraps;
    int64_t lag;   /* frames by which the stage hears its positions late */
    int64_t start; /* the motion's frame at the reset */
    int64_t now;
    size_t glide; /* frames */

    /* The position is `target` while held, and else the motion's, plus an offset that dies away
     * from frame `moved` to frame `settled`. */
    bool held;
    double target;
    int64_t moved, settled;
    double offset[RB_MAX_CHANNELS], drift[RB_MAX_CHANNELS];
    size_t moves; /* counts the times that the future has changed */

    /* Positions that cannot be worked out again are kept, from frame `kept_from` on. */
    bool keeping;
    int64_t kept_from;
    size_t capacity;
    double *kept;
    double earliest; /* stands for the frames before a reset, or NaN if the motion does */
    double running;  /* the runner's last position */
} rb_trajectory;

/* Positions can be asked for from `memory` frames back. False if memory is short; release it
 * either way. */
bool rb_trajectory_init(rb_trajectory *trajectory, const rb_motion *motion, size_t groups,
                        bool wraps, double rate, size_t lag, size_t memory, rb_pool *pool);
void rb_trajectory_release(rb_trajectory *trajectory);
void rb_trajectory_reset(rb_trajectory *trajectory, int64_t frame);

/* Glides to a position on the motion's range, or back to the motion if it is NaN. */
void rb_trajectory_move(rb_trajectory *trajectory, double control);

/* Passes `count` frames of input, with their positions if `given` is not NULL. Returns how many
 * positions were not finite. `work` holds `count`. */
size_t rb_trajectory_advance(rb_trajectory *trajectory, const float *const *input, size_t channels,
                             const double *given, size_t count, double *work);

/* True if the frames from `first` on are the motion's own, which is then at *motion_frame. */
bool rb_trajectory_is_scripted(const rb_trajectory *trajectory, int64_t first,
                               int64_t *motion_frame);

/* False if there is no quick way to describe the frames. */
bool rb_trajectory_curve(const rb_trajectory *trajectory, size_t group, int64_t first, size_t count,
                         rb_curve *curve);

/* Frames that are still to come are given as they will be if nobody steps in. */
void rb_trajectory_sample(const rb_trajectory *trajectory, size_t group, int64_t first,
                          size_t count, double *positions);

#endif
