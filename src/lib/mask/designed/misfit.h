/* Holding taps to the response that was asked for. */
#ifndef RB_MASK_DESIGNED_MISFIT_H
#define RB_MASK_DESIGNED_MISFIT_H

#include "mask/designed/gains.h"
#include "mask/designed/grid.h"

/* Where a design is furthest from what was asked. */
typedef struct rb_misfit {
    double excess; /* over what is promised: 0.1 dB in the passband, 0.01 of full gain below it */
    double hz, wanted, got;
    rb_setting point;
} rb_misfit;

/* Nobody hears what is under 20 Hz, but data at a low rate has its interest there. */
double rb_lowest_hz(double rate);

/* The points of the grid on which `count` taps are compared. */
size_t rb_misfit_grid_size(const rb_response *response, double rate, size_t count);

/* Compares `count` taps with the response at a point. Unless `thorough`, it looks only where the
 * response says that it is sharp, which is quick. */
bool rb_misfit_find(rb_grids *grids, const rb_response *response, rb_setting point,
                    const float *taps, size_t count, bool thorough, rb_misfit *misfit);

#endif
