#include "mask/designed/fir.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "dsp/fftw_planner.h"

#include <complex.h>
#include <fftw3.h>
#include <stdlib.h>
#include <string.h>

/* The window leaves this share of the taps untouched. A filter that has died away by then keeps
 * its response exactly, where a bell-shaped window would blur it. */
static const double flat_share = 0.8;
/* Added to a gain before taking its logarithm, relative to the mean. */
static const double log_floor = 1e-6;
static const double allowed_ripple = 0.01;

struct rb_fir {
    size_t taps, origin, size, bins;
    rb_phase phase;
    double rate;
    double *hz, *gain, *cosine; /* for each bin */
    double *window;             /* for each tap */
    double *signal;
    double complex *spectrum;
    fftw_plan forward, inverse;
};

static void fill_tables(rb_fir *fir)
{
    double spacing = fir->rate / (double)fir->size;
    for (size_t bin = 0; bin < fir->bins; bin++) {
        fir->hz[bin] = (double)bin * spacing;
        fir->cosine[bin] = cos(2 * RB_PI * (double)bin / (double)fir->size);
    }
    /* 0 Hz is where responses vanish or blow up. At this frequency in its place, a sum of log f
     * over the grid equals its integral. */
    fir->hz[0] = spacing / (2 * RB_PI);
    fir->cosine[0] = cos(2 * RB_PI * fir->hz[0] / fir->rate);

    double reach = (double)(fir->phase == RB_PHASE_LINEAR ? fir->origin + 1 : fir->taps);
    for (size_t tap = 0; tap < fir->taps; tap++) {
        double distance = fabs((double)tap - (double)fir->origin) / reach;
        double taper = rb_clamp((distance - flat_share) / (1 - flat_share), 0, 1);
        fir->window[tap] = 0.5 + 0.5 * cos(RB_PI * taper);
    }
}

rb_fir *rb_fir_new(size_t taps, rb_phase phase, double rate, rowband_error *error)
{
    rb_fir *fir = calloc(1, sizeof *fir);
    if (!fir) {
        rb_fail_memory(error);
        return NULL;
    }
    fir->taps = taps;
    fir->origin = phase == RB_PHASE_LINEAR ? (taps - 1) / 2 : 0;
    fir->size = rb_next_power_of_two(rb_max(2 * taps, 256));
    fir->bins = fir->size / 2 + 1;
    fir->phase = phase;
    fir->rate = rate;
    fir->hz = calloc(3 * fir->bins + taps, sizeof *fir->hz);
    fir->signal = rb_aligned_calloc(fir->size, sizeof *fir->signal);
    fir->spectrum = rb_aligned_calloc(fir->bins, sizeof *fir->spectrum);
    if (fir->hz && fir->signal && fir->spectrum) {
        rb_fftw_make_safe();
        int size = (int)fir->size;
        fir->forward = fftw_plan_dft_r2c_1d(size, fir->signal, fir->spectrum, FFTW_ESTIMATE);
        fir->inverse = fftw_plan_dft_c2r_1d(size, fir->spectrum, fir->signal, FFTW_ESTIMATE);
    }
    if (!fir->forward || !fir->inverse) {
        rb_fir_free(fir);
        rb_fail_memory(error);
        return NULL;
    }
    fir->gain = fir->hz + fir->bins;
    fir->cosine = fir->gain + fir->bins;
    fir->window = fir->cosine + fir->bins;
    fill_tables(fir);
    return fir;
}

void rb_fir_free(rb_fir *fir)
{
    if (!fir)
        return;
    if (fir->forward)
        fftw_destroy_plan(fir->forward);
    if (fir->inverse)
        fftw_destroy_plan(fir->inverse);
    free(fir->hz);
    free(fir->signal);
    free(fir->spectrum);
    free(fir);
}

size_t rb_fir_origin(const rb_fir *fir)
{
    return fir->origin;
}

static double greatest(const double *values, size_t count)
{
    double most = 0;
    for (size_t i = 0; i < count; i++)
        most = values[i] > most ? values[i] : most;
    return most;
}

/* Puts the log gains in the spectrum. A floor that follows their mean keeps a deep stopband from
 * swamping the phase, and moves as smoothly as they do. */
static void take_logarithms(rb_fir *fir)
{
    double power = 0;
    for (size_t bin = 0; bin < fir->bins; bin++)
        power += fir->gain[bin] * fir->gain[bin];
    double least = log_floor * log_floor * power / (double)fir->bins + 1e-200;
    for (size_t bin = 0; bin < fir->bins; bin++)
        fir->spectrum[bin] = 0.5 * log(fir->gain[bin] * fir->gain[bin] + least);
}

/* A null at w0 is the factor e^-iw (cos w - cos w0), which is minimum phase as it stands. */
typedef struct nulls {
    size_t count;
    double hz[RB_MAX_NULLS], cosine[RB_MAX_NULLS];
} nulls;

static nulls nulls_in_band(const rb_fir *fir, const rb_gains *gains)
{
    nulls found = {0};
    for (size_t i = 0; i < gains->null_count; i++)
        if (gains->null_hz[i] < fir->rate / 2) {
            found.hz[found.count] = gains->null_hz[i];
            found.cosine[found.count++] = cos(2 * RB_PI * gains->null_hz[i] / fir->rate);
        }
    return found;
}

static double null_factor(const nulls *found, double cosine)
{
    double factor = 1;
    for (size_t i = 0; i < found->count; i++)
        factor *= cosine - found->cosine[i];
    return factor;
}

static double log_quotient(double gain, double factor)
{
    return log((gain + 1e-100) / (fabs(factor) + 1e-100));
}

/* Puts in the spectrum the log gains without the nulls, and gives the gains the nulls' sign. */
static bool divide_out_nulls(rb_fir *fir, const nulls *found, const rb_response *response,
                             double position, rowband_error *error)
{
    double radians_per_hz = 2 * RB_PI / fir->rate;
    for (size_t bin = 0; bin < fir->bins; bin++) {
        double factor = null_factor(found, fir->cosine[bin]);
        fir->spectrum[bin] = log_quotient(fir->gain[bin], factor);
        fir->gain[bin] = copysign(fir->gain[bin], factor);
    }
    /* A null that falls on a bin leaves 0/0 there, so that bin is taken from just beside it. */
    double spacing = fir->hz[1];
    double nudge = 1e-5 * spacing;
    for (size_t i = 0; i < found->count; i++) {
        size_t bin = (size_t)lround(found->hz[i] / spacing);
        if (fabs(fir->hz[bin] - found->hz[i]) > nudge)
            continue;
        double hz = found->hz[i] - nudge;
        double gain = 0;
        rb_gains beside = {.count = 1, .hz = &hz, .gain = &gain};
        if (!response->evaluate(response->context, position, &beside, error))
            return false;
        fir->spectrum[bin] = log_quotient(gain, null_factor(found, cos(radians_per_hz * hz)));
    }
    return true;
}

/* From log gains in the spectrum to the response. The phase is their Hilbert transform, by way of
 * the cepstrum, and a sample's delay for each null. */
static void set_minimum_phase(rb_fir *fir, size_t null_count)
{
    fftw_execute(fir->inverse);
    memset(fir->signal + fir->size / 2, 0, fir->size / 2 * sizeof *fir->signal);
    fftw_execute(fir->forward);
    for (size_t bin = 0; bin < fir->bins; bin++) {
        double angle = 2 * (cimag(fir->spectrum[bin]) - RB_PI * (double)(null_count * bin)) /
                       (double)fir->size;
        fir->spectrum[bin] = fir->gain[bin] * cos(angle) + fir->gain[bin] * sin(angle) * I;
    }
}

bool rb_fir_design(rb_fir *fir, const rb_response *response, double position, float *taps,
                   rowband_error *error)
{
    rb_gains gains = {.count = fir->bins, .hz = fir->hz, .gain = fir->gain};
    if (!response->evaluate(response->context, position, &gains, error))
        return false;
    if (fir->phase == RB_PHASE_MINIMUM) {
        nulls found = nulls_in_band(fir, &gains);
        if (found.count == 0)
            take_logarithms(fir);
        else if (!divide_out_nulls(fir, &found, response, position, error))
            return false;
        set_minimum_phase(fir, found.count);
    } else {
        for (size_t bin = 0; bin < fir->bins; bin++)
            fir->spectrum[bin] = fir->gain[bin];
    }
    fftw_execute(fir->inverse);
    double scale = 1 / (double)fir->size;
    for (size_t tap = 0; tap < fir->taps; tap++) {
        size_t lag = (tap + fir->size - fir->origin) & (fir->size - 1);
        double value = fir->signal[lag] * scale * fir->window[tap];
        /* Denormal taps would slow whatever reads them. */
        taps[tap] = fabs(value) < 1e-25 ? 0 : (float)value;
    }
    return true;
}

bool rb_fir_compare(rb_fir *fir, const rb_response *response, double position, const float *taps,
                    size_t count, rb_misfit *worst, rowband_error *error)
{
    rb_gains gains = {.count = fir->bins, .hz = fir->hz, .gain = fir->gain};
    if (!response->evaluate(response->context, position, &gains, error))
        return false;
    for (size_t i = 0; i < fir->size; i++)
        fir->signal[i] = i < count ? taps[i] : 0;
    fftw_execute(fir->forward);

    /* Nobody hears what is under 20 Hz, but data at a low rate has its interest there. */
    double lowest = fmin(20, fir->rate / 400);
    size_t first = rb_max((size_t)ceil(lowest * (double)fir->size / fir->rate), 1);
    double full = fmin(greatest(fir->gain + first, fir->bins - first), 1) + 1e-20;
    for (size_t bin = first; bin < fir->bins; bin++) {
        double complex value = fir->spectrum[bin];
        double got = sqrt(creal(value) * creal(value) + cimag(value) * cimag(value));
        double wanted = fir->gain[bin];
        double scale = response->equalizes || wanted > 0.7 * full ? wanted : full;
        double excess = fabs(got - wanted) / (allowed_ripple * scale);
        if (excess > worst->excess)
            *worst = (rb_misfit){excess, fir->hz[bin], wanted, got};
    }
    return true;
}
