/* The spectrum of 2H real samples at the frequencies between those of the DFT:
 *
 *     X[m] = sum_n x[n] e^(i pi n (m + 1/2) / H)
 *
 * Its H even bins say everything, and are one complex FFT of (x[n] + i x[n + H]) e^(i pi n / 2H),
 * with nothing to untangle and no special bin. Products of spectra convolve, and what wraps round
 * changes sign. There and back multiplies by H.
 *
 * The twist also makes the first butterflies, and hands FFTW the 4 or 16 parts that they leave.
 * That halves FFTW's time at both ends: short parts, woven together, take it one pass with whole
 * vectors; and its estimated plans for long data slow down once that outgrows the nearest cache. */
#ifndef RB_DSP_TRANSFORM_H
#define RB_DSP_TRANSFORM_H

#include "dsp/kernels.h"

#define RB_MAX_BINS ((size_t)131072) /* FFTW allocates while it runs much longer transforms */

typedef struct rb_transform {
    size_t bins;               /* H: a power of two, from 16 */
    const rb_kernels *kernels; /* the set whose layout the spectra have */
    rb_shape shape;
    struct fftwf_plan_s *there, *back;
} rb_transform;

/* Release it even if this fails. */
bool rb_transform_init(rb_transform *transform, size_t bins, const rb_kernels *kernels);
void rb_transform_release(rb_transform *transform);

/* `work` is 4H aligned floats, and a spectrum may be made at its start; with their own, threads may
 * share a transform. The samples are `low` and then `sign` times `high`, H of each; `high` may be
 * NULL. */
void rb_transform_forward(const rb_transform *transform, float *spectrum, const float *low,
                          const float *high, float sign, float *work);
void rb_transform_add_inverse(const rb_transform *transform, float *low, float *high,
                              const float *spectrum, float *work);

#endif
