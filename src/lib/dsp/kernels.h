/* The inner loops, in one set for each instruction set.
 *
 * A spectrum of `bins` complex bins is kept as R = bins / lanes rows, each a vector of real parts
 * and then one of imaginary parts. Lane l of row r holds bin l R + r, so neighbouring bins share a
 * lane and a stencil needs no shuffle. Spectra are aligned; sound need not be. */
#ifndef RB_DSP_KERNELS_H
#define RB_DSP_KERNELS_H

#include "base/error.h"

#define RB_MAX_REACH 12 /* the last band that a stencil can hold */
#define RB_MAX_TERMS 32
#define RB_ORDERS 16
#define RB_BLEND_SLACK 64
#define RB_USUAL_BINS 256 /* those of the default block, which has kernels of its own */

/* A real gain sum_k c_k e^(i pi k n / bins), for |k| <= reach and c_-k = conj(c_k). */
typedef struct rb_stencil {
    size_t reach;
    float re[RB_ORDERS], im[RB_ORDERS];
} rb_stencil;

/* A spectrum and the bins between its own, from the `unfold` kernel. */
typedef struct rb_unfolded {
    float *even, *odd;
} rb_unfolded;

#define RB_FEW_PARTITIONS 4

/* Lemma 4.5 in one pass, for partitions so few that their sums stay in registers:
 *
 *     out[q] = base[q] + sum_p (spectrum q of spectra[p]) (gains[p] * in)
 *
 * A base may be NULL or any `out`. */
typedef struct rb_band_sum {
    size_t terms, partitions;
    bool plain; /* the first gain is 1, and is not read */
    rb_unfolded in;
    const rb_stencil *gains;
    const float *const *spectra, *const *base;
    float *const *out;
} rb_band_sum;

/* out[p] = sum_q in[q] (spectrum q of spectra[p]), for as few partitions. */
typedef struct rb_product_sum {
    size_t terms, partitions;
    const float *const *in, *const *spectra;
    float *const *out;
} rb_product_sum;

/* A mask for every frame n: the sum, for i < rows, of weight[i][n weight_pace] times the row
 * column[i][n column_pace]. */
typedef struct rb_masks {
    const float *values; /* row c is `length` taps from values + c stride */
    size_t stride, length;
    size_t lag;                      /* of a row's first tap */
    const size_t *starts;            /* what each row adds to that, or NULL */
    size_t rows;                     /* 1 to 4 */
    size_t column_pace, weight_pace; /* 1, or 0 for what stays the same */
    const int32_t *column[4];
    const float *weight[4];
} rb_masks;

#define RB_MOST_SOUNDS 2

/* The frames first, first + step and so on, before `end`. Frame n of the sound is at
 * ring[(offset + n) & wrap], and a row's length of it is contiguous from anywhere. */
typedef struct rb_span {
    size_t first, end, step;
    const float *ring;
    size_t offset, wrap;
    const float *second_ring; /* NULL, or another sound for the same masks */
    float *second_out;
} rb_span;

/* See dsp/extension.h. Time is -1 at a block's first frame and 1 at its last. */
typedef struct rb_fit_tables {
    /* From values at the nodes to orthonormal sums of bands, and from those to bands about time 0;
     * as [even or odd part][input][output]. */
    _Alignas(64) float analysis[2][RB_ORDERS][RB_ORDERS], synthesis[2][RB_ORDERS][RB_ORDERS];
    float turn_re[RB_ORDERS], turn_im[RB_ORDERS]; /* from time 0 to the first frame */
    double nodes[RB_ORDERS];                      /* the positive ones */
    size_t orders; /* and nodes: RB_ORDERS, or half that for a quicker fit of shorter reach */
} rb_fit_tables;

/* Gains that want stencils. */
typedef struct rb_gains {
    _Alignas(64) float parts[RB_MAX_TERMS][2][RB_ORDERS]; /* even and odd, at the positive nodes */
    float harm[RB_MAX_TERMS];                             /* of a mean squared error of 1 */
    size_t count;
} rb_gains;

/* Gain p is weight p of x, where x = (curve(middle + half t) - centre) scale. All are polynomials,
 * and the weights' coefficients are set end to end. */
typedef struct rb_composition {
    const double *curve, *weights;
    size_t curve_powers, weight_powers;
    double middle, half, centre, scale;
} rb_composition;

/* The least and greatest of some values, and how far any is from a polynomial. */
typedef struct rb_extent {
    double low, high, error;
} rb_extent;

#define RB_MAX_DOUBLES 8 /* in a vector */

/* How a follower moves: the shares of the way that are left after 1, 2 and more frames, and the
 * scale from its level's logarithm to a position. */
typedef struct rb_ballistics {
    double attack[RB_MAX_DOUBLES], release[RB_MAX_DOUBLES];
    double at_unity, per_neper;
} rb_ballistics;

typedef struct rb_level {
    double peak, level;
} rb_level;

/* A transform of `bins`, as 4 or 16 `parts` for FFTW. Part k gives the bins j = k mod parts. */
typedef struct rb_shape {
    size_t bins, parts;
    bool woven;     /* FFTW reads a value of each part in turn; it always writes part after part */
    float *twiddle; /* for each vector of a part's samples, a row for each part */
} rb_shape;

/* Sixteen parts need many registers, and in a long transform whole lines of the cache. */
static inline size_t rb_parts_of(size_t bins, size_t lanes)
{
    bool is_short = bins >= 256 && bins <= 1024;
    return (is_short && lanes >= 8) || (bins >= 32768 && lanes == 16) ? 16 : 4;
}

/* FFTW takes woven parts of up to 64 bins in one pass, with whole vectors. */
static inline bool rb_is_woven(size_t bins, size_t parts)
{
    return bins <= 64 * parts;
}

typedef struct rb_kernels {
    const char *name;
    size_t lanes;
    const struct rb_kernels *narrower; /* for spectra too short for these lanes */

    /* The passes on either side of FFTW; see dsp/transform.h. The samples are low + i sign high,
     * and `high` may be NULL. `packed` is interleaved, as FFTW has it. */
    void (*twist)(float *packed, const float *low, const float *high, float sign,
                  const rb_shape *shape);
    void (*untwist)(float *low, float *high, const float *packed, const rb_shape *shape);
    void (*to_rows)(float *spectrum, const float *packed, const rb_shape *shape);
    void (*from_rows)(float *packed, const float *spectrum, const rb_shape *shape);

    /* out = base + sum_i a[i] b[i], bin by bin. `base` may be NULL or `out`. */
    void (*sum_products)(float *out, const float *base, const float *const *a,
                         const float *const *b, size_t count, size_t bins);
    /* now = sum_i a[i + 1] b[i] and next = sum_i a[i] b[i], or those on top of what they `hold`. */
    void (*sum_products_twice)(float *now, float *next, bool hold, const float *const *a,
                               const float *const *b, size_t count, size_t bins);
    /* Writes the bins that lie between a spectrum's own. Both need margins. */
    void (*unfold)(float *odd, float *even, size_t reach, size_t bins);
    /* out = the spectrum of (sound times gain) */
    void (*stencil)(float *out, const rb_unfolded *in, const rb_stencil *gain, size_t bins);
    void (*sum_bands)(const rb_band_sum *job, size_t bins);
    void (*filter_each)(const rb_product_sum *job, size_t bins);
    /* out += the spectrum of sum_i (sound i times gains[i]). The sounds' spectra have margins, and
     * are `stride` floats apart. */
    void (*add_stencils)(float *out, float *in, size_t stride, const rb_stencil *gains,
                         size_t count, size_t bins);

    /* out[n] += sum_k mask_n[k] sound[n - k]; and out[n + k] += mask_n[k] sound[n]. */
    void (*gather)(float *out, const rb_masks *masks, const rb_span *span);
    void (*scatter)(float *out, const rb_masks *masks, const rb_span *span);

    /* With a the first `length` taps and b the next, out = a * in + shares (b * in); and
     * out = a * in + b * shared_in. They read and write up to RB_BLEND_SLACK frames past `count`.
     */
    void (*blend_after)(float *out, const float *in, const float *shares, const float *taps,
                        size_t length, size_t count);
    void (*blend_before)(float *out, const float *in, const float *shared_in, const float *taps,
                         size_t length, size_t count);

    float (*dot)(const float *a, const float *b, size_t count);
    void (*add_scaled)(float *out, const float *in, float gain, size_t count);
    /* out = sum_i gains[i] in[i], for i < parts. `out` may be one of those. */
    void (*combine)(float *out, const float *const *in, const float *gains, size_t parts,
                    size_t count);
    /* out[n] = sum_k b[k] in[2n + k], where b is 1 4 6 4 1 over 16. */
    void (*halve)(float *out, const float *in, size_t count);
    void (*multiply)(float *out, const float *a, const float *b, size_t count);
    /* out[n] += in[n] wherever keys[n] is `key`. */
    void (*add_where)(float *out, const float *in, const int32_t *keys, int32_t key, size_t count);
    /* Copies every `stride`th sample, with 0 for each NaN or infinity, and counts those. `out` may
     * be `in`. */
    size_t (*clean)(float *out, const float *in, size_t stride, size_t count);

    /* out[n] = sum_i coefficient[i] at[n]^i */
    void (*polynomial)(double *out, const double *at, size_t count, const double *coefficient,
                       size_t terms);
    /* The polynomial, which may have no terms, takes -1 at the first value and 1 at the last. */
    rb_extent (*extent)(const double *values, size_t count, const double *coefficient,
                        size_t terms);
    /* Fills in the parts of gains->count gains. */
    void (*compose)(rb_gains *gains, const rb_composition *of, const rb_fit_tables *tables);
    /* Short stencils, of bands to `limit` at most, whose harm is no more than `room`: that of
     * rounding, and of what they leave out of those bands. False if there are none. */
    bool (*fit)(rb_stencil *stencils, const rb_fit_tables *tables, const rb_gains *gains,
                float room, size_t limit);

    /* Turns the sizes of samples, above 0, into positions from 0 to 1, and returns the level after
     * them. `count` is a multiple of lanes / 2. */
    rb_level (*follow)(double *values, size_t count, const rb_ballistics *how, rb_level before);
} rb_kernels;

extern const rb_kernels rb_kernels_generic, rb_kernels_avx2, rb_kernels_avx512;

/* What single precision loses on the way through both transforms, for a stencil of norm 1. */
#define RB_ROUNDING 2.5e-7F

/* Samples beyond this are clipped on the way in, so that no sum of them overflows. */
#define RB_LOUDEST 1e20F

/* The floats that must be free on either side of a spectrum, where a stencil passes its ends. */
static inline size_t rb_margin(const rb_kernels *kernels)
{
    return RB_MAX_REACH * kernels->lanes;
}

/* The widest set that this processor runs; its `narrower` ones run too. */
const rb_kernels *rb_kernels_best(void);

/* The set that ROWBAND_SIMD names, or else the best. NULL if it names none that runs here. */
const rb_kernels *rb_kernels_chosen(rowband_error *error);

/* The widest of `kernels` and its narrower sets that suits spectra of `bins` >= 16. */
const rb_kernels *rb_kernels_for(const rb_kernels *kernels, size_t bins);

#endif
