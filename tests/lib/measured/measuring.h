/* From a preset's text to its masks and its sound. A failure here fails the test. */
#ifndef TEST_MEASURED_MEASURING_H
#define TEST_MEASURED_MEASURING_H

#include "preset/preset.h"

#include <complex.h>

#define DEGREE (3.14159265358979323846 / 180)

/* `text` is all of a preset but its first line. NULL on failure. */
rb_design *try_measured(const char *text, double rate, size_t channels, rowband_error *error);
rb_design *design_measured(const char *text, double rate, size_t channels);
rowband_engine *engine_measured(const char *text, double rate, size_t channels, size_t block);

/* Taps 0..count - 1 after the origin, of the mask at a point. Returns the energy of the others. */
double mask_at(const rb_design *design, size_t channel, const double *point, size_t count,
               double *taps);

/* The gain at a frequency, of a short mask at an azimuth. */
double complex response_at(const rb_design *design, size_t channel, double azimuth, double hz);

/* The error in dB of the mask at a point, against `count` taps that start at its origin. */
double mask_error_db(const rb_design *design, size_t channel, const double *point, size_t count,
                     const double *truth);

/* The engine's response to an impulse at one input, from its origin on, for one output. */
void impulse_response(rowband_engine *engine, size_t inputs, size_t input, size_t output,
                      size_t count, double *taps);

double error_db(const double *got, const double *truth, size_t count);

#endif
