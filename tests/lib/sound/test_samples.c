#include "base/numbers.h"
#include "sound/samples.h"
#include "support/random.h"
#include "support/suite.h"

#include <string.h>

enum {
    COUNT = 1 << 16
};

static const unsigned depths[] = {8, 16, 20, 24, 32};
static float samples[COUNT];
static int32_t values[COUNT];

START_TEST(integers_survive_bit_for_bit)
{
    static const rb_sample_format formats[] = {RB_U8, RB_S16, RB_S24};
    static uint8_t bytes[3 * COUNT];
    static uint8_t again[3 * COUNT];
    size_t width = rb_sample_bytes(formats[_i]);
    for (size_t first = 0; first < (size_t)1 << 8 * width; first += COUNT) {
        for (size_t i = 0; i < width * COUNT; i++)
            bytes[i] = (uint8_t)((first + i / width) >> 8 * (i % width));
        rb_decode_samples(formats[_i], bytes, COUNT, samples);
        rb_quantize(samples, COUNT, 8 * (unsigned)width, values);
        rb_encode_integers(formats[_i], values, COUNT, again);
        ck_assert(memcmp(bytes, again, width * COUNT) == 0);
    }
}
END_TEST

START_TEST(quantising_rounds_to_nearest_and_saturates)
{
    static const float edges[] = {
        1, -1, 1.5F, -1.5F, 1e38F, -1e38F, 0x1.fffffep-1F, 124.96F / 32768, 0x1.fffffep-17F};
    random_source source = {7};
    for (size_t i = 0; i < COUNT; i++)
        samples[i] = i < RB_COUNT(edges) ? edges[i] : (float)random_between(&source, -1.2, 1.2);
    rb_quantize(samples, COUNT, depths[_i], values);
    double scale = ldexp(1, (int)depths[_i] - 1);
    for (size_t i = 0; i < COUNT; i++) {
        double expected = rb_clamp(round(samples[i] * scale), -scale, scale - 1);
        if (values[i] != expected * 0x1p31 / scale)
            ck_abort_msg("%a became %d", samples[i], values[i]);
    }
}
END_TEST

/* Triangular dither gives an error of mean 0 and power 1/4, whatever the signal. */
START_TEST(dither_error_does_not_depend_on_the_signal)
{
    double level = 100 + 0.25 * _i;
    for (size_t i = 0; i < COUNT; i++)
        samples[i] = (float)(level / 32768);
    rb_quantize_dithered(samples, COUNT, 16, 0, values);
    double sum = 0;
    double power = 0;
    for (size_t i = 0; i < COUNT; i++) {
        double error = values[i] / 65536.0 - level;
        sum += error;
        power += error * error;
    }
    ck_assert_double_eq_tol(sum / COUNT, 0, 0.01);
    ck_assert_double_eq_tol(power / COUNT, 0.25, 0.01);
}
END_TEST

START_TEST(peak_sees_both_signs_and_nan)
{
    float some[] = {0.25F, -0.75F, 0.5F, NAN};
    ck_assert_float_eq(rb_peak(some, 3), 0.75F);
    ck_assert_float_nan(rb_peak(some, 4));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, integers_survive_bit_for_bit, 0, 3);
    tcase_add_loop_test(tests, quantising_rounds_to_nearest_and_saturates, 0, RB_COUNT(depths));
    tcase_add_loop_test(tests, dither_error_does_not_depend_on_the_signal, 0, 3);
    tcase_add_test(tests, peak_sees_both_signs_and_nan);
}
