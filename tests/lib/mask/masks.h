/* What the tests of masks share: a mask's text to its bank, and a bank to its response. */
#ifndef TEST_MASK_MASKS_H
#define TEST_MASK_MASKS_H

#include "preset/preset.h"

#include <complex.h>

/* Designs `mask: {MASK}`. NULL on failure. */
rb_design *try_design(const char *mask, double rate, double tolerance_db, rowband_error *error);

/* The same at the usual tolerance; it fails the test on an error or a warning. */
rb_design *design_mask(const char *mask, double rate);

/* Both again, with `motion: {MOTION}`. */
rb_design *try_moving_design(const char *mask, const char *motion, double rate, double tolerance_db,
                             rowband_error *error);
rb_design *design_moving_mask(const char *mask, const char *motion, double rate);

/* The mask at a point of the stage's axes, for the caller to free, and its response. */
float *taps_at_point(const rb_design *design, size_t channel, const double *point);
double complex response_at_point(const rb_design *design, size_t channel, const double *point,
                                 double hz);

/* The frequency response at a position, with the origin as time 0. */
double complex response_at(const rb_design *design, size_t channel, double position, double hz);
double gain_db_at(const rb_design *design, size_t channel, double position, double hz);

#endif
