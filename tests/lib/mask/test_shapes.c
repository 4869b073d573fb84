/* Each shape against its transfer function in s, as a textbook writes it. */
#include "base/numbers.h"
#include "mask/masks.h"
#include "support/suite.h"

#include <string.h>

typedef double complex transfer(double hz, double p);

static const double rates[] = {16000, 44100, 96000};
static const double positions[] = {0, 0.37, 1};

/* s over a cutoff that moves from 500 to 2000 Hz. */
static double complex s_at(double hz, double p)
{
    return I * hz / (500 * pow(4, p));
}

static double complex butterworth4(double complex s)
{
    return 1 / ((s * s + 0.765366865 * s + 1) * (s * s + 1.847759065 * s + 1));
}

static double complex lowpass(double hz, double p)
{
    return butterworth4(s_at(hz, p));
}

static double complex resonant_lowpass(double hz, double p)
{
    double complex s = s_at(hz, p);
    return 1 / (s * s + s / 3 + 1);
}

static double complex gentle_lowpass(double hz, double p)
{
    return 1 / (s_at(hz, p) + 1);
}

static double complex highpass(double hz, double p)
{
    return butterworth4(1 / s_at(hz, p));
}

static double complex bandpass(double hz, double p)
{
    double complex s = s_at(hz, p);
    return s / 2 / (s * s + s / 2 + 1);
}

static double complex notch(double hz, double p)
{
    return 1 - bandpass(hz, p);
}

static double complex still_notch(double hz, double p)
{
    (void)p;
    return notch(hz, 0.5);
}

static double complex peak(double hz, double p)
{
    double complex s = s_at(hz, p);
    double a = pow(10, (-6 + 18 * p) / 40);
    return (s * s + s * a / 2 + 1) / (s * s + s / (a * 2) + 1);
}

static double complex lowshelf(double hz, double p)
{
    double complex s = s_at(hz, p);
    double a = pow(10, 9.0 / 40);
    return a * (s * s + sqrt(2 * a) * s + a) / (a * s * s + sqrt(2 * a) * s + 1);
}

static double complex highshelf(double hz, double p)
{
    double complex s = s_at(hz, p);
    double a = pow(10, -9.0 / 40);
    return a * (a * s * s + sqrt(2 * a) * s + 1) / (s * s + sqrt(2 * a) * s + a);
}

static double complex tilt(double hz, double p)
{
    return pow(10, (-3 + 6 * p) * log2(hypot(hz, 31.25) / 1000) / 20);
}

static double complex delay(double hz, double p)
{
    return pow(10, -6 * p / 20) * cexp(-2 * RB_PI * I * hz * 0.00207 * p);
}

static double complex phaser(double hz, double p)
{
    double complex s = s_at(hz, p);
    double complex allpass = cpow((1 - s) / (1 + s), 4);
    return (1 + allpass) / (1 - 0.3 * allpass) * 0.7 / 2;
}

static double complex vowel(double hz, double p)
{
    static const double a[] = {730, 1090, 2440};
    static const double i[] = {270, 2290, 3010};
    static const double widths[] = {130, 160, 220};
    static const double powers[] = {4, 4, 2};
    double power = 0.004;
    for (size_t k = 0; k < 3; k++) {
        double centre = pow(a[k], 1 - p) * pow(i[k], p);
        double complex band = I * hz * widths[k];
        power += powers[k] * pow(cabs(band / (centre * centre - hz * hz + band)), 2);
    }
    return sqrt(power);
}

static double complex attenuation(double hz, double p)
{
    return exp(-RB_PI * hz * 0.02 * p / 80);
}

static double complex formula(double hz, double p)
{
    return pow(10, -12 * p * hz / (hz + 2000) / 20);
}

static const struct {
    const char *mask;
    transfer *wanted;
} shapes[] = {
    {"shape: lowpass, cutoff: [500, 2 kHz]", lowpass},
    {"shape: lowpass, cutoff: 500 * 4^p, q: 3, slope: 12", resonant_lowpass},
    {"shape: lowpass, cutoff: [500, 1000, 2000], slope: 6", gentle_lowpass},
    {"shape: highpass, cutoff: [500, 2000]", highpass},
    {"shape: bandpass, cutoff: [500, 2000], q: 2", bandpass},
    {"shape: notch, cutoff: [500, 2000], q: 2", notch},
    {"shape: peak, cutoff: [500, 2000], q: 2, gain: [-6, 12]", peak},
    {"shape: lowshelf, cutoff: [500, 2000], gain: 9", lowshelf},
    {"shape: highshelf, cutoff: [500, 2000], gain: -9 dB", highshelf},
    {"shape: tilt, slope: [-3, 3]", tilt},
    {"shape: delay, time: [0, 2.07 ms], gain: [0, -6]", delay},
    {"shape: phaser, cutoff: [500, 2000], feedback: 0.3", phaser},
    {"shape: vowel, vowel: [a, i]", vowel},
    {"shape: attenuation, time: [0, 0.02], q: 80", attenuation},
    {"response: -12 * p * f / (f + 2000)", formula},
    {"shape: lowpass, cutoff: [500, 2000], phase: minimum", lowpass},
    {"shape: highpass, cutoff: [500, 2000], phase: minimum", highpass},
    {"shape: bandpass, cutoff: [500, 2000], q: 2, phase: minimum", bandpass},
    {"shape: notch, cutoff: 1000, q: 2, phase: linear", still_notch},
};

START_TEST(shapes_have_their_analytic_response)
{
    const char *mask = shapes[(size_t)_i / RB_COUNT(rates)].mask;
    transfer *wanted = shapes[(size_t)_i / RB_COUNT(rates)].wanted;
    double rate = rates[(size_t)_i % RB_COUNT(rates)];
    rb_design *design = design_mask(mask, rate);
    for (size_t i = 0; i < RB_COUNT(positions); i++)
        for (int step = 0; 30 * pow(1.07, step) < 0.45 * rate; step++) {
            double hz = 30 * pow(1.07, step);
            double want = cabs(wanted(hz, positions[i]));
            double got = cabs(response_at(design, 0, positions[i], hz));
            bool near = want > 0.7 ? fabs(20 * log10(got / want)) < 0.1 : fabs(got - want) < 0.011;
            ck_assert_msg(near, "%s at %g Hz: at p = %g and %.0f Hz the gain is %g, not %g", mask,
                          rate, positions[i], hz, got, want);
        }
    rb_design_release(design);
}
END_TEST

START_TEST(a_deep_cut_is_as_deep_as_asked)
{
    rb_design *design = design_mask("shape: peak, cutoff: 300, q: 2, gain: -36", 48000);
    ck_assert_double_eq_tol(gain_db_at(design, 0, 0, 300), -36, 0.1);
    rb_design_release(design);
}
END_TEST

START_TEST(linear_phase_is_centred_on_the_origin)
{
    rb_design *design = design_mask("shape: peak, cutoff: [500, 2000], gain: 6", 48000);
    for (int hz = 100; hz < 20000; hz *= 2)
        ck_assert_double_eq_tol(carg(response_at(design, 0, 0.3, hz)), 0, 1e-5);
    rb_design_release(design);
}
END_TEST

/* These analogue filters are minimum phase, and level off far below the Nyquist frequency. */
START_TEST(minimum_phase_is_that_of_the_analogue_filter)
{
    static const char *const masks[] = {
        "shape: peak, cutoff: [500, 2000], q: 2, gain: [-6, 12], phase: minimum",
        "shape: notch, cutoff: [500, 2000], q: 2",
        "shape: phaser, cutoff: [500, 2000], feedback: 0.3"};
    static transfer *const wanted[] = {peak, notch, phaser};
    rb_design *design = design_mask(masks[_i], 96000);
    ck_assert_uint_eq(design->stages[0].bank->origin, 0);
    for (int hz = 110; hz < 3000; hz += 170)
        ck_assert_double_lt(cabs(response_at(design, 0, 0.1, hz) - wanted[_i](hz, 0.1)), 0.02);
    rb_design_release(design);
}
END_TEST

START_TEST(a_delay_has_the_phase_of_its_time)
{
    rb_design *design = design_mask("shape: delay, time: [0, 2.07 ms], gain: [0, -6]", rates[_i]);
    for (size_t i = 0; i < RB_COUNT(positions); i++)
        for (int hz = 100; hz < 0.4 * rates[_i]; hz *= 2)
            ck_assert_double_lt(
                cabs(response_at(design, 0, positions[i], hz) - delay(hz, positions[i])), 1e-3);
    rb_design_release(design);
}
END_TEST

START_TEST(too_few_taps_are_used_with_a_warning)
{
    rowband_error error;
    rb_design *design = try_design("shape: highpass, cutoff: 80, taps: 63", 48000, -90, &error);
    ck_assert_ptr_nonnull(design);
    ck_assert_uint_eq(design->stages[0].bank->taps, 63);
    ck_assert_uint_eq(design->warnings.count, 1);
    ck_assert_ptr_nonnull(strstr(design->warnings.text[0], "63 taps cannot resolve"));
    rb_design_release(design);
}
END_TEST

START_TEST(taps_scale_from_the_rate_they_were_counted_at)
{
    rb_design *design = design_mask("shape: lowpass, cutoff: 2000, taps: 255, rate: 48000", 96000);
    ck_assert_uint_eq(design->stages[0].bank->taps, 511);
    rb_design_release(design);
}
END_TEST

static const struct {
    const char *mask, *message;
} faults[] = {
    {"shape: lowpas, cutoff: 100", "lowpass"},
    {"shape: lowpass", "needs a 'cutoff'"},
    {"shape: lowpass, cutof: 100", "cutoff"},
    {"shape: lowpass, cutoff: -5", "cutoff"},
    {"shape: lowpass, cutoff: 1000 - 2000*p", "at p = 0.5"},
    {"shape: lowpass, cutoff: 500 + sqrt(p - 0.5)", "not a number"},
    {"shape: lowpass, cutoff: 100, origin: 3", "its own origin"},
    {"shape: delay, time: 1 ms, taps: 100", "taps"},
    {"shape: vowel, vowel: [a, y]", "y"},
    {"shape: vowel, vowel: []", "from 1 to"},
    {"response: f", "gain in dB"},
    {"response: log(100 - f)", "not a number at f"},
};

START_TEST(faults_are_named_with_their_line)
{
    rowband_error error;
    ck_assert_ptr_null(try_design(faults[_i].mask, 48000, -90, &error));
    ck_assert_int_eq(error.status, ROWBAND_ERROR_INVALID);
    ck_assert_msg(strstr(error.message, faults[_i].message) && strstr(error.message, ":2:"), "%s",
                  error.message);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, shapes_have_their_analytic_response, 0,
                        RB_COUNT(shapes) * RB_COUNT(rates));
    tcase_add_test(tests, a_deep_cut_is_as_deep_as_asked);
    tcase_add_test(tests, linear_phase_is_centred_on_the_origin);
    tcase_add_loop_test(tests, minimum_phase_is_that_of_the_analogue_filter, 0, 3);
    tcase_add_loop_test(tests, a_delay_has_the_phase_of_its_time, 0, RB_COUNT(rates));
    tcase_add_test(tests, too_few_taps_are_used_with_a_warning);
    tcase_add_test(tests, taps_scale_from_the_rate_they_were_counted_at);
    tcase_add_loop_test(tests, faults_are_named_with_their_line, 0, RB_COUNT(faults));
}
