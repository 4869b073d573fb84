#include "plot/spectrum.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "dsp/fftw_planner.h"

#include <stdlib.h>

bool rb_spectrum_init(rb_spectrum *spectrum, size_t size, rowband_error *error)
{
    size_t bins = size / 2 + 1;
    *spectrum = (rb_spectrum){.size = size,
                              .bins = bins,
                              .samples = rb_aligned_calloc(size, sizeof(float)),
                              .values = rb_aligned_calloc(bins, sizeof(float complex)),
                              .power = rb_aligned_calloc(bins, sizeof(float))};
    rb_fftw_make_safe();
    if (spectrum->samples && spectrum->values && spectrum->power)
        spectrum->plan =
            fftwf_plan_dft_r2c_1d((int)size, spectrum->samples, spectrum->values, FFTW_ESTIMATE);
    return spectrum->plan || rb_fail_memory(error);
}

bool rb_spectrum_init_windowed(rb_spectrum *spectrum, size_t size, rb_window window,
                               rowband_error *error)
{
    /* Each window is a sum of cosines, of 0 to 3 cycles. */
    static const double cosines[][4] = {
        [RB_WINDOW_HANN] = {0.5, -0.5},
        [RB_WINDOW_NUTTALL] = {0.355768, -0.487396, 0.144232, -0.012604},
    };
    if (!rb_spectrum_init(spectrum, size, error))
        return false;
    spectrum->window = rb_aligned_calloc(size, sizeof(float));
    if (!spectrum->window)
        return rb_fail_memory(error);
    const double *terms = cosines[window];
    for (size_t i = 0; i < size; i++) {
        double value = 0;
        for (size_t k = 0; k < RB_COUNT(*cosines); k++)
            value += terms[k] * cos(2 * RB_PI * (double)(k * i) / (double)size);
        spectrum->window[i] = (float)(2 * value / (terms[0] * (double)size));
    }
    return true;
}

void rb_spectrum_clear(rb_spectrum *spectrum)
{
    if (spectrum->plan)
        fftwf_destroy_plan(spectrum->plan);
    free(spectrum->samples);
    free(spectrum->values);
    free(spectrum->power);
    free(spectrum->window);
    *spectrum = (rb_spectrum){0};
}

void rb_spectrum_transform(rb_spectrum *spectrum)
{
    fftwf_execute(spectrum->plan);
    for (size_t bin = 0; bin < spectrum->bins; bin++) {
        float complex value = spectrum->values[bin];
        spectrum->power[bin] = crealf(value) * crealf(value) + cimagf(value) * cimagf(value);
    }
}

void rb_spectrum_of_sound(rb_spectrum *spectrum, const float *sound, size_t stride)
{
    for (size_t i = 0; i < spectrum->size; i++)
        spectrum->samples[i] = sound[i * stride] * spectrum->window[i];
    rb_spectrum_transform(spectrum);
}

float rb_power_db(double power)
{
    return (float)(10 * log10(rb_clamp(power, 1e-30, 1e60)));
}

/* The mean power between two places, counted in bins; between bins it is a straight line. */
static double mean_power(const float *power, size_t bins, double low, double high)
{
    if (high - low < 1) {
        double middle = (low + high) / 2;
        size_t below = rb_min((size_t)middle, bins - 2);
        double share = middle - (double)below;
        return (1 - share) * power[below] + share * power[below + 1];
    }
    double sum = 0;
    for (size_t bin = (size_t)lround(low); bin <= (size_t)lround(high); bin++)
        sum += power[bin] * (fmin((double)bin + 0.5, high) - fmax((double)bin - 0.5, low));
    return sum / (high - low);
}

void rb_levels_along(const rb_plot_axis *axis, const float *power, size_t bins, double rate,
                     size_t count, float *db)
{
    double last = (double)(bins - 1);
    double low = axis->from * 2 * last / rate;
    for (size_t i = 0; i < count; i++) {
        double hertz = rb_axis_value(axis, (double)(i + 1) / (double)count);
        double high = fmin(hertz * 2 * last / rate, last);
        db[i] = rb_power_db(mean_power(power, bins, low, high));
        low = high;
    }
}
