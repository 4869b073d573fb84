#include "support/reference.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const float *column_at(const reference_bank *bank, long index)
{
    long count = (long)bank->columns;
    if (bank->wraps)
        index = (index % count + count) % count;
    else if (index < 0)
        index = 0;
    else if (index >= count)
        index = count - 1;
    return bank->values + (size_t)index * bank->taps;
}

/* Some taps of the mask, by Lagrange interpolation through order + 1 columns. */
static void mask_at(const reference_bank *bank, double position, size_t first_tap, size_t taps,
                    double *mask)
{
    double count = (double)bank->columns;
    double u = bank->wraps ? (position - floor(position)) * count
                           : fmin(fmax(position, 0), 1) * (count - 1);
    long first = bank->order == 0 ? (long)floor(u + 0.5) : (long)floor(u) - bank->order / 2;
    memset(mask, 0, taps * sizeof *mask);
    for (long i = first; i <= first + bank->order; i++) {
        double weight = 1;
        for (long j = first; j <= first + bank->order; j++)
            if (j != i)
                weight *= (u - (double)j) / (double)(i - j);
        const float *column = column_at(bank, i) + first_tap;
        for (size_t k = 0; k < taps; k++)
            mask[k] += weight * column[k];
    }
}

double reference_frame(const reference_bank *bank, bool comb, const double *positions,
                       const float *x, size_t length, size_t n)
{
    double sum = 0;
    for (size_t k = 0; k < bank->taps; k++) {
        size_t from = n - k + bank->origin;
        double tap = 0;
        if (from >= length)
            continue;
        mask_at(bank, positions[comb ? n : from], k, 1, &tap);
        sum += tap * x[from];
    }
    return sum;
}

void reference_stream(const reference_bank *bank, bool comb, const double *positions,
                      const float *x, size_t length, double *y)
{
    double *mask = malloc(bank->taps * sizeof *mask);
    if (!mask)
        abort();
    memset(y, 0, length * sizeof *y);
    for (size_t n = 0; n < length; n++) {
        mask_at(bank, positions[n], 0, bank->taps, mask);
        for (size_t k = 0; k < bank->taps; k++) {
            /* An index before the start wraps round to a huge one. */
            size_t from = comb ? n - k + bank->origin : n;
            size_t to = comb ? n : n + k - bank->origin;
            if (from < length && to < length)
                y[to] += mask[k] * x[from];
        }
    }
    free(mask);
}

void reference_cyclic(const reference_bank *bank, bool comb, const float *x, size_t length,
                      double *y)
{
    size_t n = bank->taps;
    for (size_t at = 0; at < length; at++) {
        size_t i = at % n, start = at - i;
        y[at] = 0;
        for (size_t j = 0; j < n && start + j < length; j++) {
            size_t lag = (i + n - j + bank->origin) % n;
            y[at] += (double)bank->values[(comb ? i : j) * n + lag] * x[start + j];
        }
    }
}

double reference_error_db(const float *y, size_t stride, const double *truth, size_t length)
{
    double error = 1e-300, energy = 0;
    for (size_t n = 0; n < length; n++) {
        double difference = y[n * stride] - truth[n];
        error += difference * difference;
        energy += truth[n] * truth[n];
    }
    return 10 * log10(error / energy);
}

static double bessel_i0(double x)
{
    double sum = 1, term = 1;
    for (int k = 1; k < 40; k++) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

float *reference_sweep(size_t taps, size_t columns)
{
    float *values = malloc(taps * columns * sizeof *values);
    if (!values)
        abort();
    double middle = (double)(taps - 1) / 2;
    for (size_t k = 0; k < taps; k++) {
        double lag = (double)k - middle;
        double window = bessel_i0(9 * sqrt(1 - lag * lag / (middle * middle))) / bessel_i0(9);
        for (size_t column = 0; column < columns; column++) {
            double position = columns > 1 ? (double)column / (double)(columns - 1) : 0;
            double cutoff = 2 * 300 * pow(20, position) / 48000;
            double sinc = lag == 0 ? cutoff : sin(M_PI * cutoff * lag) / (M_PI * lag);
            values[column * taps + k] = (float)(sinc * window);
        }
    }
    return values;
}
