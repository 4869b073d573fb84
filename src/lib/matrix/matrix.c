/* The paper's algebra on whole matrices, for <rowband/matrix.h>: a mask C, its response matrix F,
 * the bands of F, and the operators that they stand for. Signals here are cyclic and may be
 * complex, as in the paper. It is for study and for checking; the engine does not call it. */
#include <rowband/matrix.h>

#include "base/numbers.h"
#include "dsp/fftw_planner.h"
#include "matrix/bands.h"

#include <fftw3.h>

#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static rowband_complex plus(rowband_complex a, rowband_complex b)
{
    return (rowband_complex){a.re + b.re, a.im + b.im};
}

static rowband_complex times(rowband_complex a, rowband_complex b)
{
    return (rowband_complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

static rowband_complex scaled(rowband_complex a, double factor)
{
    return (rowband_complex){a.re * factor, a.im * factor};
}

static rowband_complex conjugate(rowband_complex a)
{
    return (rowband_complex){a.re, -a.im};
}

static bool is_size(size_t rows, size_t columns)
{
    return rows >= 1 && columns >= 1 && rows <= INT_MAX && columns <= INT_MAX &&
           rows <= SIZE_MAX / sizeof(rowband_complex) / columns;
}

static bool is_form(rowband_form form)
{
    return form == ROWBAND_CONV || form == ROWBAND_COMB;
}

/* The band that a row of F belongs to. */
static size_t band_of(size_t row, size_t n)
{
    return rb_min(row, n - row);
}

/* The DFT of a vector, in place and unnormalised. */
static bool transform(rowband_complex *values, size_t n, int direction)
{
    rb_fftw_make_safe();
    fftw_complex *data = (fftw_complex *)values;
    fftw_plan plan = fftw_plan_dft_1d((int)n, data, data, direction, FFTW_ESTIMATE);
    if (!plan)
        return false;
    fftw_execute(plan);
    fftw_destroy_plan(plan);
    return true;
}

/* Writes one tap of all M bands, `stride` apart, from that tap in each column. The band transform
 * is for real masks, so the real and imaginary parts go through it in turn. */
static void tap_to_bands(rb_band_transform *real, const rowband_complex *tap, double complex *bands,
                         size_t stride)
{
    size_t columns = real->columns;
    for (int imaginary = 0; imaginary <= 1; imaginary++) {
        for (size_t t = 0; t < columns; t++)
            real->in_columns[t] = imaginary ? tap[t].im : tap[t].re;
        rb_columns_to_bands(real);
        for (size_t k = 0; k < columns; k++) {
            double complex value =
                k < real->bands ? real->in_bands[k] : conj(real->in_bands[columns - k]);
            bands[k * stride] = imaginary ? bands[k * stride] + I * value : value;
        }
    }
}

/* The inverse. The real part of the mask comes from the conjugate-symmetric part of the bands, and
 * the imaginary part from the rest. */
static void tap_to_columns(rb_band_transform *real, const double complex *bands, size_t stride,
                           rowband_complex *tap)
{
    size_t columns = real->columns;
    for (int imaginary = 0; imaginary <= 1; imaginary++) {
        for (size_t k = 0; k < real->bands; k++) {
            double complex value = bands[k * stride];
            double complex mirror = conj(bands[(columns - k) % columns * stride]);
            real->in_bands[k] = (imaginary ? I * (mirror - value) : value + mirror) / 2;
        }
        rb_bands_to_columns(real);
        for (size_t t = 0; t < columns; t++)
            *(imaginary ? &tap[t].im : &tap[t].re) = real->in_columns[t];
    }
}

rowband_status rowband_matrix_response(size_t taps, size_t columns, const rowband_complex *mask,
                                       rowband_complex *response)
{
    if (!mask || !response || mask == response || !is_size(taps, columns))
        return ROWBAND_ERROR_ARGUMENT;
    double complex *bands = (double complex *)response;
    rb_band_transform real;
    bool good = rb_band_transform_init(&real, columns);
    for (size_t tap = 0; good && tap < taps; tap++)
        tap_to_bands(&real, mask + tap * columns, bands + tap, taps);
    rb_band_transform_release(&real);
    return good && rb_bands_to_responses(bands, columns, taps) ? ROWBAND_OK : ROWBAND_ERROR_MEMORY;
}

rowband_status rowband_matrix_mask(size_t taps, size_t columns, const rowband_complex *response,
                                   rowband_complex *mask)
{
    if (!mask || !response || mask == response || !is_size(taps, columns))
        return ROWBAND_ERROR_ARGUMENT;
    double complex *bands = malloc(columns * taps * sizeof *bands);
    if (!bands)
        return ROWBAND_ERROR_MEMORY;
    memcpy(bands, response, columns * taps * sizeof *bands);
    rb_band_transform real;
    bool good =
        rb_band_transform_init(&real, columns) && rb_responses_to_bands(bands, columns, taps);
    for (size_t tap = 0; good && tap < taps; tap++)
        tap_to_columns(&real, bands + tap, taps, mask + tap * columns);
    rb_band_transform_release(&real);
    free(bands);
    return good ? ROWBAND_OK : ROWBAND_ERROR_MEMORY;
}

static rowband_status rearrange(rowband_form form, size_t n, const rowband_complex *from,
                                bool from_mask, rowband_complex *to)
{
    if (!from || !to || from == to || !is_form(form) || !is_size(n, n))
        return ROWBAND_ERROR_ARGUMENT;
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++) {
            size_t in_operator = i * n + j;
            size_t in_mask = (i + n - j) % n * n + (form == ROWBAND_CONV ? j : i);
            to[from_mask ? in_operator : in_mask] = from[from_mask ? in_mask : in_operator];
        }
    }
    return ROWBAND_OK;
}

rowband_status rowband_matrix_operator(rowband_form form, size_t n, const rowband_complex *mask,
                                       rowband_complex *matrix)
{
    return rearrange(form, n, mask, true, matrix);
}

rowband_status rowband_matrix_from_operator(rowband_form form, size_t n,
                                            const rowband_complex *matrix, rowband_complex *mask)
{
    return rearrange(form, n, matrix, false, mask);
}

rowband_status rowband_matrix_from_bands(size_t n, const rowband_complex *bands, size_t count,
                                         rowband_complex *response)
{
    if (!bands || !response || bands == response || !is_size(n, n) || count > n / 2 + 1)
        return ROWBAND_ERROR_ARGUMENT;
    memset(response, 0, n * n * sizeof *response);
    for (size_t k = 0; k < count; k++) {
        size_t mirror_row = (n - k) % n;
        for (size_t j = 0; j < n; j++) {
            rowband_complex value = scaled(bands[k * n + j], mirror_row == k ? 0.5 : 1);
            rowband_complex *mirror = &response[mirror_row * n + (n - j) % n];
            response[k * n + j] = plus(response[k * n + j], value);
            *mirror = plus(*mirror, conjugate(value));
        }
    }
    return ROWBAND_OK;
}

rowband_status rowband_matrix_band(size_t n, const rowband_complex *response, size_t k,
                                   rowband_complex *band)
{
    if (!response || !band || !is_size(n, n) || k > n / 2)
        return ROWBAND_ERROR_ARGUMENT;
    for (size_t i = 0; i < n * n; i++)
        band[i] = band_of(i / n, n) == k ? response[i] : (rowband_complex){0, 0};
    return ROWBAND_OK;
}

rowband_status rowband_matrix_band_energies(size_t n, const rowband_complex *response,
                                            double *energies)
{
    if (!response || !energies || !is_size(n, n))
        return ROWBAND_ERROR_ARGUMENT;
    memset(energies, 0, (n / 2 + 1) * sizeof *energies);
    for (size_t i = 0; i < n * n; i++)
        energies[band_of(i / n, n)] += times(response[i], conjugate(response[i])).re;
    return ROWBAND_OK;
}

/* The DFT of a vector, divided by N so that an inverse transform completes the round trip. The
 * caller frees it. NULL if memory is short. */
static rowband_complex *new_spectrum(const rowband_complex *vector, size_t n)
{
    rowband_complex *spectrum = malloc(n * sizeof *spectrum);
    for (size_t i = 0; spectrum && i < n; i++)
        spectrum[i] = scaled(vector[i], 1 / (double)n);
    if (spectrum && transform(spectrum, n, FFTW_FORWARD))
        return spectrum;
    free(spectrum);
    return NULL;
}

/* Row N-k takes the place of the lemma's 2 Re, so that complex masks and signals work too. */
rowband_status rowband_matrix_apply_bands(rowband_form form, size_t n,
                                          const rowband_complex *response, size_t count,
                                          const rowband_complex *x, rowband_complex *y)
{
    if (!response || !x || !y || !is_form(form) || !is_size(n, n))
        return ROWBAND_ERROR_ARGUMENT;
    rowband_complex *spectrum = new_spectrum(x, n);
    if (!spectrum)
        return ROWBAND_ERROR_MEMORY;
    memset(y, 0, n * sizeof *y);
    for (size_t k = 0; k < n; k++) {
        for (size_t j = 0; band_of(k, n) < count && j < n; j++) {
            size_t source = (j + n - k) % n;
            rowband_complex gain = response[k * n + (form == ROWBAND_CONV ? j : source)];
            y[j] = plus(y[j], times(spectrum[source], gain));
        }
    }
    free(spectrum);
    return transform(y, n, FFTW_BACKWARD) ? ROWBAND_OK : ROWBAND_ERROR_MEMORY;
}

rowband_status rowband_matrix_term(size_t n, const rowband_complex *c, const rowband_complex *d,
                                   rowband_complex *mask)
{
    if (!c || !d || !mask || !is_size(n, n))
        return ROWBAND_ERROR_ARGUMENT;
    for (size_t i = 0; i < n * n; i++)
        mask[i] = times(c[i / n], conjugate(d[i % n]));
    return ROWBAND_OK;
}

rowband_status rowband_matrix_apply_term(rowband_form form, size_t n, const rowband_complex *c,
                                         const rowband_complex *d, const rowband_complex *x,
                                         rowband_complex *y)
{
    if (!c || !d || !x || !y || !is_form(form) || !is_size(1, n))
        return ROWBAND_ERROR_ARGUMENT;
    for (size_t i = 0; i < n; i++)
        y[i] = form == ROWBAND_CONV ? times(x[i], conjugate(d[i])) : x[i];
    rowband_complex *filter = new_spectrum(c, n);
    bool good = filter && transform(y, n, FFTW_FORWARD);
    for (size_t i = 0; good && i < n; i++)
        y[i] = times(y[i], filter[i]);
    free(filter);
    if (!good || !transform(y, n, FFTW_BACKWARD))
        return ROWBAND_ERROR_MEMORY;
    for (size_t i = 0; form == ROWBAND_COMB && i < n; i++)
        y[i] = times(y[i], conjugate(d[i]));
    return ROWBAND_OK;
}
