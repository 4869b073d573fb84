/* The definitions, evaluated plainly in double precision. It shares no code with the library. */
#ifndef TEST_SUPPORT_REFERENCE_H
#define TEST_SUPPORT_REFERENCE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct reference_bank {
    const float *values; /* tap k of a column is values[column * taps + k] */
    size_t taps, columns, origin;
    int order;  /* of the interpolation: 0 nearest, 1 linear, 3 cubic */
    bool wraps; /* the edge */
} reference_bank;

/* conv: y[n] = sum_k h(k; p(n-k+D)) x[n-k+D]     comb: y[n] = sum_k h(k; p(n)) x[n-k+D]
 * for n < length, with x zero elsewhere. */
void reference_stream(const reference_bank *bank, bool comb, const double *positions,
                      const float *x, size_t length, double *y);

/* One frame of the same, for spot checks of long masks. */
double reference_frame(const reference_bank *bank, bool comb, const double *positions,
                       const float *x, size_t length, size_t n);

/* Each block of N = taps samples times conv(C) or comb(C); the last is padded with zeros. */
void reference_cyclic(const reference_bank *bank, bool comb, const float *x, size_t length,
                      double *y);

/* RMS error relative to the RMS of the truth, in dB, for every `stride`th sample of y. */
double reference_error_db(const float *y, size_t stride, const double *truth, size_t length);

/* The standard sweep: Kaiser (beta 9) windowed-sinc low-passes with cut-off 300 * 20^p Hz at
 * 48 kHz. The caller frees the values. */
float *reference_sweep(size_t taps, size_t columns);

#endif
