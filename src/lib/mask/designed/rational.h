/* Minimum-phase taps straight from poles and zeros, in a time that grows only with their count. */
#ifndef RB_MASK_DESIGNED_RATIONAL_H
#define RB_MASK_DESIGNED_RATIONAL_H

#include "mask/designed/gains.h"
#include "mask/designed/grid.h"

/* The size of grid that these roots need. */
size_t rb_rational_grid_size(const rb_gain_table *gains, double rate);

/* Writes the first `count` values of the impulse response to `signal`, which is not the grid's. */
bool rb_rational_design(rb_grid *grid, const rb_response *response, rb_setting point, size_t count,
                        double *signal, rowband_error *error);

#endif
