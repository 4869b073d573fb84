/* The transform between a mask's columns and its bands (Lemma 4.2).
 *
 * A mask C has a column of taps for each of M instants. Follow one tap along the columns and take
 * its DFT: coefficient k is that tap of band k, the part of the mask that goes round k times in M
 * columns.
 *
 *     g_k[tap]  = 1/M sum_t C[tap][t] e^(-2 pi i k t / M)
 *     C[tap][t] = sum_k w_k Re(g_k[tap] e^(2 pi i k t / M)),    k = 0..M/2
 *
 * A second DFT, of g_k along the taps, gives row f_k of the paper's response matrix F. The first
 * step is made for one real tap at a time, so that a mask of any length needs memory for only M
 * numbers. Nothing here is for the audio thread. */
#ifndef RB_MATRIX_BANDS_H
#define RB_MATRIX_BANDS_H

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct rb_band_transform {
    size_t columns, bands;    /* M, and M/2 + 1 */
    double *in_columns;       /* the tap in each column: C[tap][t] */
    double complex *in_bands; /* the tap in each band: g_k[tap] */
    struct fftw_plan_s *to_bands, *to_columns;
} rb_band_transform;

/* False if memory is short. Release it either way. */
bool rb_band_transform_init(rb_band_transform *transform, size_t columns);
void rb_band_transform_release(rb_band_transform *transform);

/* Each fills one of the two arrays from the other, and overwrites the one that it reads. */
void rb_columns_to_bands(rb_band_transform *transform);
void rb_bands_to_columns(rb_band_transform *transform);

/* w_k: 2, because band k stands for band M - k too, or 1 where those are the same band. */
static inline double rb_band_weight(size_t band, size_t columns)
{
    return band == 0 || 2 * band == columns ? 1 : 2;
}

/* The second step, in place, for `count` bands of `taps` numbers that lie one after another: from
 * g_k to f_k, and back. False if memory is short. */
bool rb_bands_to_responses(double complex *bands, size_t count, size_t taps);
bool rb_responses_to_bands(double complex *responses, size_t count, size_t taps);

#endif
