/* The kernels that work on spectra. */
#ifndef RB_DSP_KERNELS_SPECTRAL_H
#define RB_DSP_KERNELS_SPECTRAL_H

#include "dsp/kernels.h"
#include "dsp/kernels_vector.h"

#define GROUP ((size_t)4) /* rows at a time, to hide the latency of a multiply-add */

INLINE phasors plus_product(phasors sum, phasors x, phasors y)
{
    return (phasors){sum.re + x.re * y.re - x.im * y.im, sum.im + x.re * y.im + x.im * y.re};
}

static void sum_products(float *out, const float *base, const float *const *a,
                         const float *const *b, size_t count, size_t bins)
{
    for (size_t at = 0; at < 2 * bins; at += GROUP * ROW) {
        phasors sums[GROUP];
        UNROLLED for (size_t r = 0; r < GROUP; r++)
        {
            sums[r] = base ? load_row(base + at + r * ROW) : (phasors){{0}, {0}};
        }
        for (size_t i = 0; i < count; i++) {
            UNROLLED for (size_t r = 0; r < GROUP; r++)
            {
                size_t row = at + r * ROW;
                sums[r] = plus_product(sums[r], load_row(a[i] + row), load_row(b[i] + row));
            }
        }
        UNROLLED for (size_t r = 0; r < GROUP; r++) store_row(out + at + r * ROW, sums[r]);
    }
}

/* Repeats the bins at each end of a spectrum in the margin beyond the other. */
INLINE void surround(float *spectrum, size_t reach, size_t bins)
{
    float *end = spectrum + 2 * bins;
    for (size_t at = 0; at < (reach + 1) / 2 * ROW; at += WIDTH) {
        vector ahead = load(spectrum + at), behind = load(end - at - WIDTH);
        store(end + at, SHUFFLE(ahead, ahead, NEXT));
        store(spectrum - at - WIDTH, SHUFFLE(behind, behind, PREVIOUS));
    }
}

/* The transform holds the even bins of X, and X[2j + 1] = conj X[-2j - 2]. */
INLINE phasors mirrored(phasors row)
{
    return (phasors){SHUFFLE(row.re, row.re, REVERSED), -SHUFFLE(row.im, row.im, REVERSED)};
}

static void unfold(float *odd, float *even, size_t reach, size_t bins)
{
    for (size_t at = 0; at < 2 * bins; at += ROW)
        store_row(odd + 2 * bins - ROW - at, mirrored(load_row(even + at)));
    surround(even, reach, bins);
    surround(odd, reach, bins);
}

#define LINE ((size_t)16) /* floats, in the cache */
#define PAIR ((size_t)2)  /* rows at a time in a stencil, whose neighbours fill the registers */

INLINE void load_pair(phasors *rows, const float *from)
{
    UNROLLED for (size_t r = 0; r < PAIR; r++) rows[r] = load_row(from + r * ROW);
}

INLINE void store_pair(float *to, const phasors *rows)
{
    UNROLLED for (size_t r = 0; r < PAIR; r++) store_row(to + r * ROW, rows[r]);
}

static void sum_products_twice(float *now, float *next, bool hold, const float *const *a,
                               const float *const *b, size_t count, size_t bins)
{
    for (size_t at = 0; at < 2 * bins; at += PAIR * ROW) {
        phasors sums[2][PAIR] = {{{{0}, {0}}}}, rows[PAIR];
        if (hold) {
            load_pair(sums[0], now + at);
            load_pair(sums[1], next + at);
        }
        load_pair(rows, a[0] + at);
        for (size_t i = 0; i < count; i++) {
            UNROLLED for (size_t r = 0; r < PAIR; r++)
            {
                phasors y = load_row(b[i] + at + r * ROW);
                sums[1][r] = plus_product(sums[1][r], rows[r], y);
                rows[r] = load_row(a[i + 1] + at + r * ROW);
                sums[0][r] = plus_product(sums[0][r], rows[r], y);
            }
        }
        store_pair(now + at, sums[0]);
        store_pair(next + at, sums[1]);
    }
}

/* Adds bands k and -k to a pair of rows, from the pairs that lie k bins `up` and `down`. */
INLINE void add_band(phasors *sums, const float *up, const float *down, const rb_stencil *gain,
                     size_t k)
{
    float a = gain->re[k], b = gain->im[k];
    UNROLLED for (size_t r = 0; r < PAIR; r++)
    {
        phasors u = load_row(up + r * ROW), d = load_row(down + r * ROW);
        sums[r].re = sums[r].re + a * (u.re + d.re) - b * (u.im - d.im);
        sums[r].im = sums[r].im + a * (u.im + d.im) + b * (u.re - d.re);
    }
}

INLINE void weight_pair(phasors *sums, const float *even, const float *odd, const rb_stencil *gain)
{
    UNROLLED for (size_t r = 0; r < PAIR; r++)
    {
        phasors centre = load_row(even + r * ROW);
        sums[r] = (phasors){gain->re[0] * centre.re, gain->re[0] * centre.im};
    }
    UNROLLED for (size_t k = 1; k <= RB_MAX_REACH; k++)
    {
        if (k > gain->reach)
            break;
        const float *from = k % 2 ? odd : even;
        add_band(sums, from + k / 2 * ROW, from - (k + 1) / 2 * ROW, gain, k);
    }
}

static void stencil(float *out, const rb_unfolded *in, const rb_stencil *gain, size_t bins)
{
    for (size_t at = 0; at < 2 * bins; at += PAIR * ROW) {
        phasors sums[PAIR];
        weight_pair(sums, in->even + at, in->odd + at, gain);
        store_pair(out + at, sums);
    }
}

/* Adds the products of a pair of rows and a pair of a term's. The terms are too many streams for
 * the processor to follow, so the next pair is asked for. */
INLINE void add_products(phasors *sums, const phasors *rows, const float *term)
{
    UNROLLED for (size_t at = 0; at < PAIR * ROW; at += LINE)
        __builtin_prefetch(term + 4 * LINE + at);
    UNROLLED for (size_t r = 0; r < PAIR; r++)
    {
        sums[r] = plus_product(sums[r], rows[r], load_row(term + r * ROW));
    }
}

#define ROOMY (LANES == 16) /* there are registers for a stencil and the sums at once */

INLINE void sum_bands_of(rb_band_sum job, size_t partitions, size_t bins)
{
    const float *bases[RB_FEW_PARTITIONS];
    float *outs[RB_FEW_PARTITIONS];
    UNROLLED for (size_t q = 0; q < partitions; q++)
    {
        bases[q] = job.base[q];
        outs[q] = job.out[q];
    }
    for (size_t at = 0; at < 2 * bins; at += PAIR * ROW) {
        phasors sums[RB_FEW_PARTITIONS][PAIR], rows[PAIR], weighted[RB_MAX_TERMS][PAIR];
        for (size_t p = job.plain; !ROOMY && p < job.terms; p++) {
            weight_pair(rows, job.in.even + at, job.in.odd + at, &job.gains[p]);
            store_pair((float *)weighted[p], rows);
        }
        UNROLLED for (size_t q = 0; q < partitions; q++)
        {
            UNROLLED for (size_t r = 0; r < PAIR; r++) sums[q][r] = (phasors){{0}, {0}};
            if (bases[q])
                load_pair(sums[q], bases[q] + at);
        }
        if (job.plain) {
            load_pair(rows, job.in.even + at);
            UNROLLED for (size_t q = 0; q < partitions; q++)
                add_products(sums[q], rows, job.spectra[0] + 2 * bins * q + at);
        }
        for (size_t p = job.plain; p < job.terms; p++) {
            if (ROOMY)
                weight_pair(rows, job.in.even + at, job.in.odd + at, &job.gains[p]);
            else
                load_pair(rows, (const float *)weighted[p]);
            UNROLLED for (size_t q = 0; q < partitions; q++)
                add_products(sums[q], rows, job.spectra[p] + 2 * bins * q + at);
        }
        UNROLLED for (size_t q = 0; q < partitions; q++) store_pair(outs[q] + at, sums[q]);
    }
}

INLINE void filter_each_of(rb_product_sum job, size_t partitions, size_t bins)
{
    for (size_t at = 0; at < 2 * bins; at += PAIR * ROW) {
        phasors rows[RB_FEW_PARTITIONS][PAIR];
        UNROLLED for (size_t q = 0; q < partitions; q++) load_pair(rows[q], job.in[q] + at);
        for (size_t p = 0; p < job.terms; p++) {
            phasors sums[PAIR] = {{{0}, {0}}};
            UNROLLED for (size_t q = 0; q < partitions; q++)
                add_products(sums, rows[q], job.spectra[p] + 2 * bins * q + at);
            store_pair(job.out[p] + at, sums);
        }
    }
}

/* Calls a kernel with its count of partitions as a constant, and the usual bins too. */
#define WITH_FEW_PARTITIONS(kernel, job, bins)                                                     \
    ((job)->partitions == 1    ? kernel(*(job), 1, bins)                                           \
     : (job)->partitions == 3  ? kernel(*(job), 3, bins)                                           \
     : (job)->partitions == 4  ? kernel(*(job), 4, bins)                                           \
     : (bins) == RB_USUAL_BINS ? kernel(*(job), 2, RB_USUAL_BINS)                                  \
                               : kernel(*(job), 2, bins))

static void sum_bands(const rb_band_sum *job, size_t bins)
{
    WITH_FEW_PARTITIONS(sum_bands_of, job, bins);
}

static void filter_each(const rb_product_sum *job, size_t bins)
{
    WITH_FEW_PARTITIONS(filter_each_of, job, bins);
}

/* Odd bands reach mirrored bins. They are summed on the bins as they stand, and mirrored once. */
static void add_stencils(float *out, float *in, size_t stride, const rb_stencil *gains,
                         size_t count, size_t bins)
{
    for (size_t i = 0; i < count; i++)
        surround(in + i * stride, gains[i].reach, bins);
    for (size_t at = 0; at < 2 * bins; at += PAIR * ROW) {
        phasors even[PAIR], odd[PAIR] = {{{0}, {0}}};
        load_pair(even, out + at);
        for (const rb_stencil *gain = gains; gain < gains + count; gain++) {
            const float *centre = in + (size_t)(gain - gains) * stride + at;
            UNROLLED for (size_t r = 0; r < PAIR; r++)
            {
                even[r].re += gain->re[0] * load(centre + r * ROW);
                even[r].im += gain->re[0] * load(centre + r * ROW + WIDTH);
            }
            UNROLLED for (size_t k = 1; k <= RB_MAX_REACH; k++)
            {
                if (k > gain->reach)
                    break;
                add_band(k % 2 ? odd : even, centre + (k + 1) / 2 * ROW, centre - k / 2 * ROW, gain,
                         k);
            }
        }
        UNROLLED for (size_t r = 0; r < PAIR; r++)
        {
            float *opposite = out + 2 * bins - at - (r + 1) * ROW;
            phasors sum = load_row(opposite), more = mirrored(odd[r]);
            store_row(opposite, (phasors){sum.re + more.re, sum.im + more.im});
            store_row(out + at + r * ROW, even[r]);
        }
    }
}

#endif
