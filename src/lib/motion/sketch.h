/* A sketch of a formula's motion: its value at every frame, from samples at a few. */
#ifndef RB_MOTION_SKETCH_H
#define RB_MOTION_SKETCH_H

#include "motion/motion.h"

#define RB_SKETCH_TERMS 8
#define RB_SKETCH_LEVELS 8

typedef struct rb_sketch {
    int64_t first, end; /* the frames of the window in hand */
    size_t terms;       /* of its polynomial; 0 if it has none */
    double coefficient[RB_SKETCH_TERMS];
    int64_t refused[RB_SKETCH_LEVELS]; /* where the last window of each size that failed starts */
} rb_sketch;

/* Also after the motion's clock is set. */
void rb_sketch_reset(rb_sketch *sketch);

/* Writes positions before the range, for up to `count` frames, and returns how many. They are all
 * finite if sketch->terms is then above 0. */
size_t rb_sketch_sample(rb_sketch *sketch, const rb_motion *motion, int64_t first, size_t count,
                        double *positions);

#endif
