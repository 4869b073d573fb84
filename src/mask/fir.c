#include "mask/fir.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "dsp/planner.h"

#include <complex.h>
#include <fftw3.h>
#include <stdlib.h>
#include <string.h>

/* The window leaves this share of the taps untouched. A filter that has died away by then keeps
 * its response exactly, where a bell-shaped window would blur it. */
static const double flat_share = 0.7;
/* Added to a gain before taking its logarithm, relative to the greatest. */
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
        rb_planner_make_safe();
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

/* A null at w0 is the factor e^-iw (cos w - cos w0), which is minimum phase as it stands. Divides
 * the real parts of those factors out of the gains, into the spectrum, and gives the gains their
 * sign. Returns how many there were. */
static size_t divide_out_nulls(rb_fir *fir, const rb_gains *gains)
{
    double cosines[RB_MAX_NULLS];
    size_t count = 0;
    for (size_t i = 0; i < gains->null_count; i++)
        if (gains->null_hz[i] < fir->rate / 2)
            cosines[count++] = cos(2 * RB_PI * gains->null_hz[i] / fir->rate);

    double floor = log_floor * greatest(fir->gain, fir->bins) + 1e-100;
    size_t hits[RB_MAX_NULLS];
    size_t hit_count = 0;
    for (size_t bin = 0; bin < fir->bins; bin++) {
        double gain = fir->gain[bin];
        if (count == 0) {
            fir->spectrum[bin] = 0.5 * log(gain * gain + floor * floor);
            continue;
        }
        double cosine = bin == 0 ? cos(2 * RB_PI * fir->hz[0] / fir->rate) : fir->cosine[bin];
        double factor = 1;
        for (size_t i = 0; i < count; i++) {
            factor *= cosine - cosines[i];
            if (fabs(cosine - cosines[i]) < 1e-12 && hit_count < RB_MAX_NULLS)
                hits[hit_count++] = bin;
        }
        fir->spectrum[bin] = log((gain + 1e-100) / (fabs(factor) + 1e-100));
        fir->gain[bin] = copysign(gain, factor);
    }
    /* A null that falls on a bin leaves 0/0 there. */
    for (size_t i = 0; i < hit_count; i++) {
        size_t below = hits[i] == 0 ? 1 : hits[i] - 1;
        size_t above = hits[i] == fir->bins - 1 ? below : hits[i] + 1;
        size_t far_below = below == 0 ? 1 : below - 1;
        size_t far_above = above == fir->bins - 1 ? above - 1 : above + 1;
        double complex *s = fir->spectrum;
        s[hits[i]] = (4 * (s[below] + s[above]) - s[far_below] - s[far_above]) / 6;
    }
    return count;
}

/* The phase is the Hilbert transform of the log gain, by way of the cepstrum. */
static void set_minimum_phase(rb_fir *fir, const rb_gains *gains)
{
    size_t nulls = divide_out_nulls(fir, gains);
    fftw_execute(fir->inverse);
    memset(fir->signal + fir->size / 2, 0, fir->size / 2 * sizeof *fir->signal);
    fftw_execute(fir->forward);
    for (size_t bin = 0; bin < fir->bins; bin++) {
        double angle =
            2 * (cimag(fir->spectrum[bin]) - RB_PI * (double)(nulls * bin)) / (double)fir->size;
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
        set_minimum_phase(fir, &gains);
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
    double passband = 0.7 * fmin(greatest(fir->gain + first, fir->bins - first), 1) + 1e-20;
    for (size_t bin = first; bin < fir->bins; bin++) {
        double complex value = fir->spectrum[bin];
        double got = sqrt(creal(value) * creal(value) + cimag(value) * cimag(value));
        double wanted = fir->gain[bin];
        double excess = fabs(got - wanted) / (allowed_ripple * fmax(wanted, passband));
        if (excess > worst->excess)
            *worst = (rb_misfit){excess, fir->hz[bin], wanted, got};
    }
    return true;
}
