/* Making motions. `rate` is the sample rate. Each returns NULL on failure, and takes its numbers on
 * trust: they are finite and within what the comments say. */
#ifndef RB_MOTION_MAKE_H
#define RB_MOTION_MAKE_H

#include "motion/motion.h"

#define RB_DEFAULT_GLIDE 0.03

rb_motion *rb_motion_still(double position, rowband_error *error);

/* One of `columns` a frame, round and round. */
rb_motion *rb_motion_step(size_t columns, double rate, rowband_error *error);

rb_motion *rb_motion_control(double start, rowband_error *error);

typedef enum rb_lfo_shape {
    RB_LFO_SINE,
    RB_LFO_TRIANGLE,
    RB_LFO_SAW,
    RB_LFO_SQUARE,
    RB_LFO_RANDOM /* a new level every cycle, joined to the last without a kink */
} rb_lfo_shape;

typedef struct rb_lfo {
    rb_lfo_shape shape;
    double hertz;  /* not negative */
    double phase;  /* cycles */
    double spread; /* cycles by which each channel leads the one before */
    uint64_t seed;
    double tempo; /* at which `hertz` holds, if it was given in beats; else 0 */
} rb_lfo;

rb_motion *rb_motion_lfo(const rb_lfo *lfo, double rate, rowband_error *error);

typedef struct rb_motion_point {
    double time; /* seconds */
    double position;
} rb_motion_point;

/* Copies `count` >= 1 points, whose times do not fall. A loop runs from 0 to the last time, which
 * is then a frame or more. */
rb_motion *rb_motion_points(const rb_motion_point *points, size_t count, bool loop, double rate,
                            rowband_error *error);

/* A formula in `t` and `duration`, which is negative if unknown. Sets *uses_duration, if that is
 * not NULL, when the formula needs it, and then fails if it is unknown. */
rb_motion *rb_motion_formula(const char *text, double duration, double rate, bool *uses_duration,
                             rowband_error *error);

typedef struct rb_follow {
    double attack, release;      /* time constants in seconds, not negative */
    double floor_db, ceiling_db; /* the peak levels at positions 0 and 1; the floor is lower */
    double band[2];              /* Hz; an edge at 0, or at half the rate or more, is left out */
    bool side;
} rb_follow;

rb_motion *rb_motion_follow(const rb_follow *follow, double rate, rowband_error *error);

/* These finish a motion, before it is shared. A range puts what was 0 at `from` and what was 1 at
 * `to`, for the motion and for its span. */
void rb_motion_set_range(rb_motion *motion, double from, double to);
void rb_motion_set_span(rb_motion *motion, double from, double to);
void rb_motion_set_glide(rb_motion *motion, double seconds);

#endif
