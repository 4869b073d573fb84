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
    static double plain[32768];
    for (size_t n = 0; n < 2 * bins; n++)
        plain[n] = n < bins ? x[n] : -x[n];
    rb_transform_forward(&transform, spectrum, x, x + bins, -1, noise(4 * bins));
    for (size_t bin = 0; bin<bins; bin += bins> 256 ? bins / 32 + 1 : 1)
        ck_assert_double_lt(cabs(bin_of(&transform, spectrum, bin) - plain_bin(plain, bins, bin)),
                            1e-6 * sqrt((double)bins));
    rb_transform_inverse(&transform, back, back + bins, spectrum, noise(4 * bins));
    for (size_t n = 0; n < 2 * bins; n++)
        ck_assert_double_eq_tol(back[n] / (double)bins, plain[n], 1e-6);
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

START_TEST(a_stencil_is_a_gain_in_time)
{
    rb_transform transform = transform_for(_i);
    size_t bins = transform.bins;
    rb_stencil gain = {.reach = _i % 2 ? RB_MAX_REACH : 3};
    random_fill(&source, gain.re, RB_ORDERS);
    random_fill(&source, gain.im, RB_ORDERS);
    float *x = noise(2 * bins), *spectrum = noise(2 * bins);
    float *unfolded = noise(rb_unfolded_size(transform.kernels, bins));
    double weighted[1024] = {0};
    for (size_t n = 0; n < 2 * bins; n++)
        weighted[n] = x[n] * plain_gain(&gain, bins, (double)n);
    rb_transform_forward(&transform, spectrum, x, x + bins, 1, noise(4 * bins));
    transform.kernels->unfold(unfolded, spectrum, gain.reach, bins);
    transform.kernels->stencil(spectrum, NULL, unfolded, &gain, bins);
    for (size_t bin = 0; bin < bins; bin++)
        ck_assert_double_lt(
            cabs(bin_of(&transform, spectrum, bin) - plain_bin(weighted, bins, bin)), 2e-4);
    rb_transform_release(&transform);
}
END_TEST

static double bent_ramp(double t)
{
    return 0.3 + t - 0.4 * t * t + 0.1 * t * t * t;
}

START_TEST(a_fit_reports_its_true_error)
{
    size_t block = _i < 3 ? 256 : 150, last_reach = 0;
    rb_extension extension;
    rb_extension_init(&extension, block, 256);
    double at_nodes[RB_NODES];
    for (size_t i = 0; i < RB_NODES; i++)
        at_nodes[i] = bent_ramp(extension.nodes[i]);
    for (int digits = 1; digits <= 5; digits += 2) {
        rb_stencil gain;
        double room = pow(10, -2 * digits), error = 0;
        float reported = set_at(_i % 3)->fit(&gain, &extension.tables, at_nodes, (float)room, 99);
        for (size_t n = 0; n < block; n++)
            error += pow(plain_gain(&gain, 256, (double)n) -
                             bent_ramp(2 * (double)n / (double)(block - 1) - 1),
                         2);
        ck_assert_double_le(reported, 1.1 * room);
        ck_assert_double_le(error / (double)block, 1.02 * reported);
        ck_assert_uint_gt(gain.reach, last_reach);
        last_reach = gain.reach;
    }
}
END_TEST

static void plain_direct(const rb_masks *masks, const float *sound, size_t n, double *gathered,
                         double *scattered)
{
    for (size_t i = 0; i < masks->rows; i++) {
        size_t column = (size_t)masks->column[i][n];
        for (size_t k = 0; k < masks->length; k++) {
            double tap = (double)masks->weight[i][n] * masks->values[column * masks->stride + k];
            size_t lag = k + (masks->starts ? masks->starts[column] : 0);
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
        rb_masks masks = {.values = noise(600), .stride = 100, .length = length, .pace = 1};
        masks.rows = (size_t)1 << _i / 3 % 3;
        masks.starts = _i < 9 ? NULL : starts;
        for (size_t i = 0; i < 4; i++) {
            masks.column[i] = columns + i;
            masks.weight[i] = noise(8);
        }
        const rb_span span = {0, 8, 1, noise(128), 120, 127};
        float gathered[128] = {0}, scattered[128] = {0};
        double plain[2][128] = {{0}};
        set_at(_i % 3)->gather(gathered, &masks, &span);
        set_at(_i % 3)->scatter(scattered, &masks, &span);
        for (size_t n = 0; n < 8; n++)
            plain_direct(&masks, span.ring + 120, n, plain[0], plain[1]);
        for (size_t n = 0; n < 128; n++) {
            ck_assert_double_eq_tol(gathered[n], plain[0][n], 1e-5);
            ck_assert_double_eq_tol(scattered[n], plain[1][n], 1e-5);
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
        set->polynomial(values, at, count, (double[]){0.3, 1, -0.4, 0.1}, 4);
        for (size_t n = 0; n < count; n++) {
            dot += (double)a[n] * b[n];
            ck_assert_float_eq(product[n], a[n] * b[n]);
            ck_assert_double_eq_tol(sum[n], a[n] - (n % 3 == 1 ? 2.0 : 3.0) * b[n], 1e-6);
            ck_assert_double_eq_tol(values[n], bent_ramp(at[n]), 1e-14);
        }
        ck_assert_double_eq_tol(set->dot(a, b, count), dot, 1e-5);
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
    tcase_add_loop_test(tests, the_transform_is_its_definition_and_comes_back, 0, 33);
    tcase_add_loop_test(tests, products_are_summed_bin_by_bin, 0, 18);
    tcase_add_loop_test(tests, a_stencil_is_a_gain_in_time, 0, 18);
    tcase_add_loop_test(tests, a_fit_reports_its_true_error, 0, 6);
    tcase_add_loop_test(tests, taps_are_gathered_and_scattered, 0, 18);
    tcase_add_loop_test(tests, vectors_of_any_length, 0, 3);
    tcase_add_loop_test(tests, cleaning_touches_only_what_would_do_harm, 0, 9);
}
