/* Measuring a stage: its peak gain, and how many bands it takes. */
#ifndef RB_PLOT_MEASURES_H
#define RB_PLOT_MEASURES_H

#include "plot/probe.h"

#define RB_MAX_MEASURED_BANDS 4097
#define RB_PEAK_CELLS 4096 /* of equal width, from 0 Hz to half the rate */

/* left_out[k] is the share of the energy that bands 0..k miss. */
typedef struct rb_band_errors {
    size_t count;
    double left_out[RB_MAX_MEASURED_BANDS];
} rb_band_errors;

typedef struct rb_measures {
    float peaks[RB_PEAK_CELLS]; /* the gain of a steady tone, at the worst position and channel */
    rb_band_errors mask;        /* of the bank's own response matrix F; none if that is huge */
    rb_band_errors blocks;      /* what nine blocks in ten stay under; none unless scripted */
} rb_measures;

bool rb_measure_stage(rb_probe *probe, rb_measures *measures, rowband_error *error);

/* The greatest gain of a steady tone through `count` stages in a row, each at its worst position.
 */
double rb_peak_gain(const rb_measures *stages, size_t count);

/* The peak gain of a whole engine, with its mix and gain, from the measures of all its stages.
 * Stages may peak at different times, so with several this is an upper bound. */
double rb_engine_peak_db(const rowband_engine *engine, const rb_measures *stages);

/* The same figure, for a caller that needs no other measure. */
bool rb_measure_peak_gain(const rowband_engine *engine, double *db, rowband_error *error);

/* The bands that --bands counts, or NULL if they depend on the input or on a control. */
const rb_band_errors *rb_counted_bands(const rb_probe *probe, const rb_measures *measures);

/* The share of the energy that is in band k. */
double rb_band_energy(const rb_band_errors *errors, size_t k);

/* The least K for which bands 0..K are within the tolerance; errors->count if there is none. */
size_t rb_last_band_needed(const rb_band_errors *errors, double tolerance_db);

#endif
