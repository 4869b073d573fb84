#include "measured/spectrum.h"

#include <fftw3.h>
#include <stdlib.h>

double *power_spectrum(const double *values, size_t count, size_t length)
{
    double *power = calloc(length + 2, sizeof *power);
    fftw_plan plan = fftw_plan_dft_r2c_1d((int)length, power, (fftw_complex *)power, FFTW_ESTIMATE);
    for (size_t n = 0; n < count; n++)
        power[n] = values[n];
    fftw_execute(plan);
    fftw_destroy_plan(plan);
    for (size_t bin = 0; bin <= length / 2; bin++)
        power[bin] = power[2 * bin] * power[2 * bin] + power[2 * bin + 1] * power[2 * bin + 1];
    return power;
}
