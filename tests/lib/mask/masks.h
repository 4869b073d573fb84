/* What the tests of masks share: a mask's text to its bank, and a bank to its response. */
#ifndef TEST_MASK_MASKS_H
#define TEST_MASK_MASKS_H

#include "preset/preset.h"

#include <complex.h>

/* Designs `mask: {MASK}`. NULL on failure. */
rb_design *try_design(const char *mask, double rate, double tolerance_db, rowband_error *error);

/* The same at the usual tolerance; it fails the test on an error or a warning. */
rb_design *design_mask(const char *mask, double rate);

/* The frequency response at a position, with the origin as time 0. */
double complex response_at(const rb_design *design, size_t channel, double position, double hz);
double gain_db_at(const rb_design *design, size_t channel, double position, double hz);

#endif
