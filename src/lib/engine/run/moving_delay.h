/* The delays that follow a bank of aligned responses, and put each arrival back where it belongs.
 */
#ifndef RB_ENGINE_RUN_MOVING_DELAY_H
#define RB_ENGINE_RUN_MOVING_DELAY_H

#include "dsp/ring.h"
#include "engine/plan/cell_runs.h"
#include "engine/prepare/settings.h"
#include "engine/run/routing.h"

typedef struct rb_moving_delay {
    const rb_arrivals *arrivals;
    const rb_kernels *kernels;
    bool scatters; /* as a conv does; a comb gathers */
    /* A route's input is a channel of the bank's sound, and no two share one. */
    rb_routing routing;
    rb_cell_walk *walks; /* one for each group */
    rb_ring ring;        /* the outputs to come, or the inputs gone by */
    float *taps;         /* for each step of a sample: its taps, and their change to the next's */
    double *times, *delays;
    float *ones, *shares, *work;
    float *padded[2]; /* sound with silence either side */
    int64_t now;
} rb_moving_delay;

/* It reads a trajectory for each axis, as far as arrivals->onset frames back. */
void rb_moving_delay_init(rb_moving_delay *delay, const rb_arrivals *arrivals, rowband_form form,
                          const rb_routing *routing, const rb_trajectory *trajectories, size_t axes,
                          const rb_settings *settings, rb_pool *pool);
void rb_moving_delay_reset(rb_moving_delay *delay);

/* Up to a block, which the trajectories must have passed. */
void rb_moving_delay_process(rb_moving_delay *delay, const float *const *in, float *const *out,
                             size_t frames);

#endif
