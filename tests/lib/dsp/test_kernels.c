/* Each kernel of each set that runs here, against its plain twin. */
#include "base/memory.h"
#include "dsp/extension.h"
#include "dsp/transform.h"
#include "support/random.h"
#include "support/suite.h"

#include <complex.h>
#include <math.h>
#include <string.h>

static rb_pool pool;
static random_source source;

static const rb_kernels *set_at(int index)
{
    const rb_kernels *set = rb_kernels_best();
    for (; index > 0 && set->narrower; index--)
        set = set->narrower;
    return set;
}

static float *noise(size_t count)
{
    float *values = rb_pool_take(&pool, count, sizeof *values);
    ck_assert_ptr_nonnull(values);
    random_fill(&source, values, count);
    return values;
}

static void release(void)
{
    rb_pool_release(&pool);
}

static double complex bin_of(const rb_transform *transform, const float *spectrum, size_t bin)
{
    size_t lanes = transform->kernels->lanes, rows = transform->bins / lanes;
    const float *re = spectrum + bin % rows * 2 * lanes + bin / rows;
    return re[0] + I * re[lanes];
}

static double complex plain_bin(const double *x, size_t bins, size_t bin)
{
    double complex sum = 0;
    for (size_t n = 0; n < 2 * bins; n++)
        sum += x[n] * cexp(I * M_PI * (double)n * (2 * (double)bin + 0.5) / (double)bins);
    return sum;
}

static double plain_gain(const rb_stencil *gain, size_t bins, double n)
{
    double sum = gain->re[0];
    for (size_t k = 1; k <= gain->reach; k++)
        sum += 2 * creal((gain->re[k] + I * gain->im[k]) *
                         cexp(I * M_PI * (double)k * n / (double)bins));
    return sum;
}

static rb_transform transform_for(int index)
{
    rb_transform transform;
    ck_assert(rb_transform_init(&transform, (size_t)16 << index / 3, set_at(index % 3)));
    return transform;
}

START_TEST(the_transform_is_its_definition_and_comes_back)
{
    rb_transform transform = transform_for(_i);
    size_t bins = transform.bins;
    float *x = noise(2 * bins), *spectrum = noise(2 * bins), *back = noise(2 * bins);
    static double plain[65536];
    for (size_t n = 0; n < 2 * bins; n++)
        plain[n] = n < bins ? x[n] : -x[n];
    rb_transform_forward(&transform, spectrum, x, x + bins, -1, noise(4 * bins));
    for (size_t bin = 0; bin<bins; bin += bins> 256 ? bins / 32 + 1 : 1)
        ck_assert_double_lt(cabs(bin_of(&transform, spectrum, bin) - plain_bin(plain, bins, bin)),
                            1e-6 * sqrt((double)bins));
    for (size_t n = 0; n < 2 * bins; n++)
        back[n] = (float)(n % 2 * bins);
    rb_transform_add_inverse(&transform, back, back + bins, spectrum, noise(4 * bins));
    for (size_t n = 0; n < 2 * bins; n++)
        ck_assert_double_eq_tol(back[n] / (double)bins, plain[n] + (double)(n % 2), 1e-6);
    rb_transform_release(&transform);
}
END_TEST

START_TEST(half_a_window_is_the_whole_with_silence)
{
    rb_transform transform = transform_for(_i);
    size_t bins = transform.bins;
    float *x = noise(bins), *spectrum = noise(2 * bins),
          *back = memset(noise(bins), 0, bins * sizeof(float));
    double plain[2048] = {0};
    for (size_t n = 0; n < bins; n++)
        plain[n] = x[n];
    rb_transform_forward(&transform, spectrum, x, NULL, 0, noise(4 * bins));
    rb_transform_add_inverse(&transform, back, NULL, spectrum, noise(4 * bins));
    for (size_t n = 0; n < bins; n++)
        ck_assert_double_eq_tol(back[n] / (double)bins, x[n], 1e-6);
    for (size_t bin = 0; bin < bins; bin += bins / 64 + 1)
        ck_assert_double_lt(cabs(bin_of(&transform, spectrum, bin) - plain_bin(plain, bins, bin)),
                            1e-6 * sqrt((double)bins));
    rb_transform_release(&transform);
}
END_TEST

START_TEST(products_are_summed_bin_by_bin)
{
    rb_transform transform = transform_for(_i);
    size_t size = 2 * transform.bins;
    const float *a[] = {noise(size), noise(size), noise(size)}, *base = noise(size);
    const float *b[] = {noise(size), noise(size), noise(size)};
    float *out = noise(size);
    transform.kernels->sum_products(out, base, a, b, 3, transform.bins);
    for (size_t bin = 0; bin < transform.bins; bin++) {
        double complex sum = bin_of(&transform, base, bin);
        for (size_t i = 0; i < 3; i++)
            sum += bin_of(&transform, a[i], bin) * bin_of(&transform, b[i], bin);
        ck_assert_double_lt(cabs(bin_of(&transform, out, bin) - sum), 2e-6);
    }
    rb_transform_release(&transform);
}
END_TEST

START_TEST(products_are_summed_for_two_blocks)
{
    rb_transform transform = transform_for(_i / 2);
    size_t size = 2 * transform.bins;
    bool hold = _i % 2;
    const float *a[] = {noise(size), noise(size), noise(size), noise(size)};
    const float *b[] = {noise(size), noise(size), noise(size)}, *base = noise(2 * size);
    float *out = memcpy(noise(2 * size), base, 2 * size * sizeof *base);
    transform.kernels->sum_products_twice(out + size, out, hold, a, b, 3, transform.bins);
    for (size_t late = 0; late < 2; late++)
        for (size_t bin = 0; bin < transform.bins; bin++) {
            double complex sum = hold ? bin_of(&transform, base + late * size, bin) : 0;
            for (size_t i = 0; i < 3; i++)
                sum += bin_of(&transform, a[i + late], bin) * bin_of(&transform, b[i], bin);
            ck_assert_double_lt(cabs(bin_of(&transform, out + late * size, bin) - sum), 2e-6);
        }
    rb_transform_release(&transform);
}
END_TEST

static rb_stencil random_gain(size_t reach)
{
    rb_stencil gain = {.reach = reach};
    random_fill(&source, gain.re, RB_ORDERS);
    random_fill(&source, gain.im, RB_ORDERS);
    return gain;
}

/* The spectrum of `x`, with margins. */
static float *spectrum_of(const rb_transform *transform, const float *x, float *place)
{
    size_t bins = transform->bins, margin = rb_margin(transform->kernels);
    float *spectrum = (place ? place : noise(2 * bins + 2 * margin)) + margin;
    rb_transform_forward(transform, spectrum, x, x + bins, 1, noise(4 * bins));
    return spectrum;
}

static rb_unfolded unfolded(const rb_transform *transform, const float *x, size_t reach)
{
    size_t margin = rb_margin(transform->kernels);
    rb_unfolded both = {spectrum_of(transform, x, NULL),
                        noise(2 * transform->bins + 2 * margin) + margin};
    transform->kernels->unfold(both.odd, both.even, reach, transform->bins);
    return both;
}

static void add_weighted(double *sum, const float *x, const rb_stencil *gain, size_t bins)
{
    for (size_t n = 0; n < 2 * bins; n++)
        sum[n] += x[n] * plain_gain(gain, bins, (double)n);
}

START_TEST(a_stencil_is_a_gain_in_time)
{
    rb_transform transform = transform_for(_i);
    size_t bins = transform.bins;
    rb_stencil gain = random_gain(_i % 2 ? RB_MAX_REACH : 3);
    float *x = noise(2 * bins), *out = noise(2 * bins);
    double weighted[1024] = {0};
    add_weighted(weighted, x, &gain, bins);
    rb_unfolded in = unfolded(&transform, x, gain.reach);
    transform.kernels->stencil(out, &in, &gain, bins);
    for (size_t bin = 0; bin < bins; bin++)
        ck_assert_double_lt(cabs(bin_of(&transform, out, bin) - plain_bin(weighted, bins, bin)),
                            2e-4);
    rb_transform_release(&transform);
}
END_TEST

START_TEST(added_stencils_are_a_sum_of_gains_in_time)
{
    rb_transform transform = transform_for(_i);
    size_t bins = transform.bins, stride = 2 * bins + 2 * rb_margin(transform.kernels);
    const rb_stencil gains[] = {random_gain(_i % 2 ? RB_MAX_REACH : 3), random_gain(0),
                                random_gain(4)};
    float *x = noise(8 * bins), *out = spectrum_of(&transform, x + 6 * bins, NULL),
          *in = noise(3 * stride);
    double weighted[1024] = {0};
    add_weighted(weighted, x + 6 * bins, &(rb_stencil){.re = {1}}, bins);
    for (size_t i = 0; i < 3; i++) {
        add_weighted(weighted, x + 2 * bins * i, &gains[i], bins);
        spectrum_of(&transform, x + 2 * bins * i, in + i * stride);
    }
    transform.kernels->add_stencils(out, in + rb_margin(transform.kernels), stride, gains, 3, bins);
    for (size_t bin = 0; bin < bins; bin++)
        ck_assert_double_lt(cabs(bin_of(&transform, out, bin) - plain_bin(weighted, bins, bin)),
                            2e-4);
    rb_transform_release(&transform);
}
END_TEST

START_TEST(bands_are_summed_as_in_the_lemma)
{
    rb_transform transform = transform_for(_i);
    size_t bins = transform.bins, size = 2 * bins;
    bool plain = _i % 2;
    const rb_stencil gains[] = {plain ? (rb_stencil){.re = {1}} : random_gain(2), random_gain(7),
                                random_gain(1)};
    const float *x = noise(size), *spectra[] = {noise(4 * size), noise(4 * size), noise(4 * size)};
    const float *bases[] = {noise(size), NULL, noise(size), NULL};
    float *outs[] = {noise(size), noise(size), noise(size), noise(size)};
    double complex weighted[3][512];
    for (size_t p = 0; p < 3; p++) {
        double sound[1024] = {0};
        add_weighted(sound, x, &gains[p], bins);
        for (size_t bin = 0; bin < bins; bin++)
            weighted[p][bin] = plain_bin(sound, bins, bin);
    }
    for (size_t count = 1; count <= RB_FEW_PARTITIONS; count++) {
        const rb_band_sum job = {3,     count,   plain, unfolded(&transform, x, 7),
                                 gains, spectra, bases, outs};
        transform.kernels->sum_bands(&job, bins);
        for (size_t at = 0; at < count * bins; at++) {
            size_t q = at / bins, bin = at % bins;
            double complex sum = bases[q] ? bin_of(&transform, bases[q], bin) : 0;
            for (size_t p = 0; p < 3; p++)
                sum += weighted[p][bin] * bin_of(&transform, spectra[p] + q * size, bin);
            ck_assert_double_lt(cabs(bin_of(&transform, outs[q], bin) - sum), 2e-4);
        }
    }
    rb_transform_release(&transform);
}
END_TEST

START_TEST(each_term_filters_the_same_partitions)
{
    rb_transform transform = transform_for(_i);
    size_t bins = transform.bins, size = 2 * bins;
    const float *in[] = {noise(size), noise(size), noise(size), noise(size)};
    const float *spectra[] = {noise(4 * size), noise(4 * size)};
    float *outs[] = {noise(size), noise(size)};
    for (size_t count = 1; count <= RB_FEW_PARTITIONS; count++) {
        transform.kernels->filter_each(&(rb_product_sum){2, count, in, spectra, outs}, bins);
        for (size_t at = 0; at < 2 * bins; at++) {
            size_t p = at / bins, bin = at % bins;
            double complex sum = 0;
            for (size_t q = 0; q < count; q++)
                sum +=
                    bin_of(&transform, in[q], bin) * bin_of(&transform, spectra[p] + q * size, bin);
            ck_assert_double_lt(cabs(bin_of(&transform, outs[p], bin) - sum), 2e-6);
        }
    }
    rb_transform_release(&transform);
}
END_TEST

static double plain_polynomial(const double *coefficient, size_t terms, double x)
{
    return terms ? *coefficient + x * plain_polynomial(coefficient + 1, terms - 1, x) : 0;
}

/* The harm of stencils, from their gains at every frame. */
static double plain_harm(const rb_stencil *stencils, const rb_gains *gains,
                         const rb_composition *of, size_t block)
{
    double harm = 0;
    for (size_t at = 0; at < gains->count * block; at++) {
        size_t p = at / block, n = at % block;
        double time = of->middle + of->half * (2 * (double)n / (double)(block - 1) - 1);
        double x = (plain_polynomial(of->curve, of->curve_powers, time) - of->centre) * of->scale;
        double gain = plain_polynomial(of->weights + p * of->weight_powers, of->weight_powers, x);
        harm += gains->harm[p] * pow(plain_gain(&stencils[p], 256, (double)n) - gain, 2);
    }
    return harm / (double)block;
}

START_TEST(a_fit_keeps_to_its_room_and_uses_it)
{
    const rb_kernels *set = set_at(_i % 3);
    size_t block = _i / 3 % 2 ? 150 : 256, fitted = 0;
    rb_fit_tables tables;
    rb_extension_init(&tables, _i < 6 ? RB_ORDERS : RB_ORDERS / 2, block, 256);
    double curve[4], weights[2 * 12], fullest = 0;
    for (int round = 0; round < 300; round++) {
        for (size_t i = 0; i < 24; i++) {
            curve[i % 4] = random_between(&source, -1, 1) * pow(0.3, (double)(i % 4));
            weights[i] = random_between(&source, -1, 1) * pow(0.6, (double)(i % 12));
        }
        const rb_composition of = {curve,    weights,
                                   4,        2 + random_below(&source, 11),
                                   0.2,      random_between(&source, 0, 0.8),
                                   curve[0], 3};
        rb_gains gains = {.harm = {1, 0.01F}, .count = 2};
        rb_stencil stencils[2];
        double room = pow(10, random_between(&source, -10, -2));
        set->compose(&gains, &of, &tables);
        if (!set->fit(stencils, &tables, &gains, (float)room, 99))
            continue;
        fitted++;
        fullest = fmax(fullest, plain_harm(stencils, &gains, &of, block) / room);
    }
    ck_assert_uint_gt(fitted, 150);
    ck_assert_double_le(fullest, 1);
    ck_assert_double_gt(fullest, 0.7);
}
END_TEST

static void plain_direct(const rb_masks *masks, const float *sound, size_t n, double *gathered,
                         double *scattered)
{
    for (size_t i = 0; i < masks->rows; i++) {
        size_t column = (size_t)masks->column[i][n];
        for (size_t k = 0; k < masks->length; k++) {
            double tap = (double)masks->weight[i][n] * masks->values[column * masks->stride + k];
            size_t lag = masks->lag + k + (masks->starts ? masks->starts[column] : 0);
            gathered[n] += tap * *(sound + n - lag);
            scattered[n + lag] += tap * sound[n];
        }
    }
}

START_TEST(taps_are_gathered_and_scattered)
{
    const int32_t columns[] = {0, 1, 2, 3, 4, 5, 4, 3, 2, 1, 0, 0};
    const size_t starts[] = {2, 2, 2, 2, 3, 7};
    for (size_t length = 1; length < 100; length++) {
        rb_masks masks = {.values = noise(600),
                          .stride = 100,
                          .length = length,
                          .lag = length % 5,
                          .column_pace = 1,
                          .weight_pace = 1};
        masks.rows = 1 + (size_t)_i / 3 % 4;
        masks.starts = _i < 12 ? NULL : starts;
        for (size_t i = 0; i < 4; i++) {
            masks.column[i] = columns + i;
            masks.weight[i] = noise(8);
        }
        size_t sounds = 1 + length / 2 % 2;
        const float *rings[] = {noise(128), noise(128)};
        rb_span span = {0, 8, 1, rings[0], 120, 127, sounds > 1 ? rings[1] : NULL, NULL};
        float gathered[2][128] = {{0}}, scattered[2][128] = {{0}};
        span.second_out = gathered[1];
        set_at(_i % 3)->gather(gathered[0], &masks, &span);
        span.second_out = scattered[1];
        set_at(_i % 3)->scatter(scattered[0], &masks, &span);
        for (size_t s = 0; s < 2; s++) {
            double plain[2][128] = {{0}};
            for (size_t n = 0; s < sounds && n < 8; n++)
                plain_direct(&masks, rings[s] + 120, n, plain[0], plain[1]);
            for (size_t n = 0; n < 128; n++) {
                ck_assert_double_eq_tol(gathered[s][n], plain[0][n], 1e-5);
                ck_assert_double_eq_tol(scattered[s][n], plain[1][n], 1e-5);
            }
        }
    }
}
END_TEST

START_TEST(two_masks_are_blended_after_or_before)
{
    const size_t length = 48;
    for (size_t count = 1; count < 150; count += 7) {
        size_t room = count + RB_BLEND_SLACK;
        const float *taps = noise(2 * length), *shares = noise(room);
        const float *in = noise(length + room) + length, *other = noise(length + room) + length;
        float *after = noise(room), *before = noise(room);
        set_at(_i)->blend_after(after, in, shares, taps, length, count);
        set_at(_i)->blend_before(before, in, other, taps, length, count);
        for (size_t n = 0; n < count; n++) {
            double plain[2] = {0};
            for (size_t k = 0; k < length; k++) {
                plain[0] += (taps[k] + (double)shares[n] * taps[length + k]) * *(in + n - k);
                plain[1] +=
                    (double)taps[k] * *(in + n - k) + (double)taps[length + k] * *(other + n - k);
            }
            ck_assert_double_eq_tol(after[n], plain[0], 1e-5);
            ck_assert_double_eq_tol(before[n], plain[1], 1e-5);
        }
    }
}
END_TEST

START_TEST(vectors_of_any_length)
{
    const rb_kernels *set = set_at(_i);
    for (size_t count = 1; count < 150; count++) {
        float *a = noise(count), *b = noise(count), *product = noise(count), *sum = noise(count);
        double at[150], values[150], dot = 0;
        int32_t keys[150];
        for (size_t n = 0; n < count; n++) {
            at[n] = sum[n] = a[n];
            keys[n] = (int32_t)n % 3;
        }
        set->add_where(sum, b, keys, 1, count);
        set->multiply(product, a, b, count);
        set->add_scaled(sum, b, -3, count);
        const double ramp[] = {0.3, 1, -0.4, 0.1};
        set->polynomial(values, at, count, ramp, 4);
        for (size_t n = 0; n < count; n++) {
            dot += (double)a[n] * b[n];
            ck_assert_float_eq(product[n], a[n] * b[n]);
            ck_assert_double_eq_tol(sum[n], a[n] - (n % 3 == 1 ? 2.0 : 3.0) * b[n], 1e-6);
            ck_assert_double_eq_tol(values[n], plain_polynomial(ramp, 4, at[n]), 1e-14);
        }
        ck_assert_double_eq_tol(set->dot(a, b, count), dot, 1e-5);
    }
}
END_TEST

START_TEST(vectors_are_combined_and_halved)
{
    const float gains[] = {0.5F, -2, 0.25F};
    for (size_t count = 1; count < 150; count++) {
        const float *in[] = {noise(count), noise(count), noise(2 * count + 3)};
        float *combined = noise(count), *halved = noise(count);
        set_at(_i)->combine(combined, in, gains, 3, count);
        set_at(_i)->halve(halved, in[2], count);
        for (size_t n = 0; n < count; n++) {
            const float *x = in[2] + 2 * n;
            ck_assert_double_eq_tol(combined[n], 0.5 * in[0][n] - 2.0 * in[1][n] + 0.25 * in[2][n],
                                    1e-6);
            ck_assert_double_eq_tol(
                halved[n], (x[0] + 4.0 * x[1] + 6.0 * x[2] + 4.0 * x[3] + x[4]) / 16, 1e-6);
        }
    }
}
END_TEST

START_TEST(an_extent_misses_no_value)
{
    const double ramp[] = {0.3, 1, -0.4, 0.1};
    for (size_t count = 2; count < 150; count++) {
        double values[150], low = INFINITY, high = -INFINITY, error = 0;
        for (size_t n = 0; n < count; n++) {
            double off = random_between(&source, -3, 3);
            values[n] = plain_polynomial(ramp, 4, 2 * (double)n / (double)(count - 1) - 1) + off;
            low = fmin(low, values[n]);
            high = fmax(high, values[n]);
            error = fmax(error, fabs(off));
        }
        rb_extent extent = set_at(_i)->extent(values, count, ramp, 4);
        ck_assert_double_eq(extent.low, low);
        ck_assert_double_eq(extent.high, high);
        ck_assert_double_eq_tol(extent.error, error, 1e-12);
    }
}
END_TEST

START_TEST(cleaning_touches_only_what_would_do_harm)
{
    size_t stride = 1 + (size_t)_i / 3;
    float *in = noise(70 * stride), *out = noise(70);
    ck_assert_uint_eq(set_at(_i % 3)->clean(out, in, stride, 70), 0);
    in[3 * stride] = NAN;
    in[40 * stride] = -INFINITY;
    in[69 * stride] = -3e38F;
    ck_assert_uint_eq(set_at(_i % 3)->clean(out, in, stride, 70), 2);
    for (size_t n = 0; n < 70; n++)
        ck_assert_float_eq(out[n], n == 3 || n == 40 ? 0 : n == 69 ? -RB_LOUDEST : in[n * stride]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, release);
    tcase_add_loop_test(tests, the_transform_is_its_definition_and_comes_back, 0, 36);
    tcase_add_loop_test(tests, half_a_window_is_the_whole_with_silence, 0, 21);
    tcase_add_loop_test(tests, products_are_summed_bin_by_bin, 0, 18);
    tcase_add_loop_test(tests, products_are_summed_for_two_blocks, 0, 36);
    tcase_add_loop_test(tests, a_stencil_is_a_gain_in_time, 0, 18);
    tcase_add_loop_test(tests, added_stencils_are_a_sum_of_gains_in_time, 0, 18);
    tcase_add_loop_test(tests, bands_are_summed_as_in_the_lemma, 0, 18);
    tcase_add_loop_test(tests, each_term_filters_the_same_partitions, 0, 18);
    tcase_add_loop_test(tests, a_fit_keeps_to_its_room_and_uses_it, 0, 12);
    tcase_add_loop_test(tests, taps_are_gathered_and_scattered, 0, 24);
    tcase_add_loop_test(tests, two_masks_are_blended_after_or_before, 0, 3);
    tcase_add_loop_test(tests, vectors_of_any_length, 0, 3);
    tcase_add_loop_test(tests, vectors_are_combined_and_halved, 0, 3);
    tcase_add_loop_test(tests, an_extent_misses_no_value, 0, 3);
    tcase_add_loop_test(tests, cleaning_touches_only_what_would_do_harm, 0, 9);
}
