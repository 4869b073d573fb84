/* Spectra of real signals, and their levels along a frequency axis. */
#ifndef RB_PLOT_SPECTRUM_H
#define RB_PLOT_SPECTRUM_H

#include "base/error.h"
#include "plot/axis.h"

#include <complex.h>

#include <fftw3.h>

typedef enum rb_window {
    RB_WINDOW_HANN,   /* a narrow main lobe, which parts close tones */
    RB_WINDOW_NUTTALL /* side lobes that start at -93 dB and keep falling */
} rb_window;

typedef struct rb_spectrum {
    size_t size, bins;
    float *samples; /* zero at first; a transform leaves them as they are */
    float complex *values;
    float *power;
    float *window; /* or NULL */
    fftwf_plan plan;
} rb_spectrum;

/* Clear it whether or not these fail. */
bool rb_spectrum_init(rb_spectrum *spectrum, size_t size, rowband_error *error);
bool rb_spectrum_init_windowed(rb_spectrum *spectrum, size_t size, rb_window window,
                               rowband_error *error);
void rb_spectrum_clear(rb_spectrum *spectrum);

/* Fills `values` and `power` from `samples`. */
void rb_spectrum_transform(rb_spectrum *spectrum);

/* The same for `size` samples of `sound`, `stride` apart, seen through the window. A full-scale
 * sine has a power of 1. Overwrites `samples`. */
void rb_spectrum_of_sound(rb_spectrum *spectrum, const float *sound, size_t stride);

/* In dB, and finite even for zero. */
float rb_power_db(double power);

/* Writes the level in dB of each of `count` equal cells along `axis`, from the power of `bins`
 * that reach from 0 Hz to half the rate. */
void rb_levels_along(const rb_plot_axis *axis, const float *power, size_t bins, double rate,
                     size_t count, float *db);

#endif
