/* A follower: from a sound to its level, as a position from 0 to 1. */
#ifndef RB_MOTION_FOLLOWER_H
#define RB_MOTION_FOLLOWER_H

#include "dsp/kernels.h"
#include "motion/make.h"

typedef struct rb_follower rb_follower;

/* Release it with free(). */
rb_follower *rb_follower_new(const rb_follow *follow, double rate, const rb_kernels *kernels,
                             rowband_error *error);
void rb_follower_reset(rb_follower *follower);
void rb_follower_run(rb_follower *follower, const rb_heard *sound, size_t count, double *positions);

#endif
