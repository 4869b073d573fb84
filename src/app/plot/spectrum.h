/* Spectra of real signals, and their levels along a frequency axis. */
#ifndef RB_PLOT_SPECTRUM_H
#define RB_PLOT_SPECTRUM_H

#include "base/error.h"
#include "plot/axis.h"

#include <complex.h>

#include <fftw3.h>

typedef struct rb_spectrum {
    size_t size, bins;
    float *samples; /* zero at first; a transform leaves them as they are */
    float complex *values;
    float *power;
    fftwf_plan plan;
} rb_spectrum;

/* Clear it whether or not this fails. */
bool rb_spectrum_init(rb_spectrum *spectrum, size_t size, rowband_error *error);
void rb_spectrum_clear(rb_spectrum *spectrum);

/* Fills `values` and `power` from `samples`. */
void rb_spectrum_transform(rb_spectrum *spectrum);

/* In dB, and finite even for zero. */
float rb_power_db(double power);

/* Writes the level in dB of each of `count` equal cells along `axis`, from the power of `bins`
 * that reach from 0 Hz to half the rate. */
void rb_levels_along(const rb_axis *axis, const float *power, size_t bins, double rate,
                     size_t count, float *db);

#endif
