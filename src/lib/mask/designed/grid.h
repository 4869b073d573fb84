/* Evenly spaced frequencies, with the transforms between them and taps. */
#ifndef RB_MASK_DESIGNED_GRID_H
#define RB_MASK_DESIGNED_GRID_H

#include "base/error.h"

#include <complex.h>
#include <fftw3.h>

typedef struct rb_grid {
    size_t size, bins;
    double rate;
    double *hz, *gain;               /* for each bin */
    double *half_sine, *half_cosine; /* of each bin's angle, once rb_grid_fill_sines has run */
    double *signal;
    double complex *spectrum;
    fftw_plan forward, inverse;
} rb_grid;

/* The grids of one design, each made when it is first needed. Start with only these two set. */
typedef struct rb_grids {
    double rate;
    rowband_error *error;
    rb_grid of_power[24];
} rb_grids;

/* The smallest grid of at least `size` points. NULL on failure. */
rb_grid *rb_grids_take(rb_grids *grids, size_t size);
void rb_grids_release(rb_grids *grids);

void rb_grid_fill_sines(rb_grid *grid);

/* Makes the spectrum of the gains' logarithms into that of the minimum-phase filter with those
 * gains, `delay` samples late. */
void rb_grid_set_minimum_phase(rb_grid *grid, size_t delay);

/* Fades out the last fifth of the `reach` values from time 0 on, ceil(reach) of which are left. A
 * filter that has died away by then keeps its response exactly, where a bell-shaped window would
 * blur it. */
void rb_fade_out(double *signal, double reach);

#endif
