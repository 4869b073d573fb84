/* Moving through a designed bank against designing the mask afresh. */
#include "base/numbers.h"
#include "mask/designed/sampler.h"
#include "mask/masks.h"
#include "support/random.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Each is followed by a cutoff that moves from 400 to 3000 and back to 900, with a corner between.
 */
static const char *const masks[] = {
    "shape: lowpass, taps: 511, cutoff: ",
    "shape: highpass, taps: 1023, phase: minimum, q: 2, cutoff: ",
    "shape: notch, taps: 511, cutoff: ",
    "shape: phaser, taps: 1023, cutoff: ",
};
static const double tolerances[] = {-60, -90, -110};

static double difference_db(const rb_design *moving, const double *point, const rb_bank *still)
{
    float *taps = taps_at_point(moving, 0, point);
    double error = 0;
    double energy = 0;
    for (size_t tap = 0; tap < still->taps; tap++) {
        double wanted = rb_bank_tap(still, 0, 0, tap);
        error += pow(taps[tap] - wanted, 2);
        energy += pow(wanted, 2);
    }
    free(taps);
    return 10 * log10(error / energy);
}

static rb_design *design_with_cutoff(const char *pattern, const char *cutoff, double tolerance)
{
    char mask[200];
    snprintf(mask, sizeof mask, "%s%s", pattern, cutoff);
    rowband_error error;
    rb_design *design = try_design(mask, 32000, tolerance, &error);
    ck_assert_msg(design, "%s", error.message);
    return design;
}

START_TEST(columns_are_ten_decibels_inside_the_tolerance)
{
    const char *pattern = masks[(size_t)_i / RB_COUNT(tolerances)];
    double tolerance = tolerances[(size_t)_i % RB_COUNT(tolerances)];
    rb_design *moving = design_with_cutoff(pattern, "[400, 3000, 900]", tolerance);
    ck_assert_msg(moving->warnings.count == 0, "%s", moving->warnings.text[0]);
    random_source random = {(uint64_t)_i};
    double worst = -INFINITY;
    for (int trial = 0; trial < 60; trial++) {
        /* Half of the trials crowd round the ends and the corner. */
        double p = trial % 2
                       ? random_between(&random, 0, 1)
                       : rb_clamp(trial % 3 / 2.0 + random_between(&random, -4e-3, 4e-3), 0, 1);
        char cutoff[40];
        snprintf(cutoff, sizeof cutoff, "%.17g",
                 p < 0.5 ? 400 * pow(7.5, 2 * p) : 3000 * pow(0.3, 2 * p - 1));
        rb_design *still = design_with_cutoff(pattern, cutoff, tolerance);
        worst = fmax(worst, difference_db(moving, &p, still->stages[0].bank));
        rb_design_release(still);
    }
    ck_assert_double_lt(worst, tolerance - 10);
    /* Far less error would mean memory and time spent for nothing. */
    ck_assert_double_gt(worst, tolerance - 35);
    rb_design_release(moving);
}
END_TEST

/* The error of a low, narrow bell is small on white noise and large on pink. */
START_TEST(columns_are_inside_it_on_pink_noise_too)
{
    static const char pattern[] =
        "shape: peak, q: 2, gain: 6, phase: minimum, taps: 4095, cutoff: ";
    rb_design *moving = design_with_cutoff(pattern, "[50, 60]", -90);
    for (int trial = 0; trial < 6; trial++) {
        double p = (trial + 0.4) / 6, error = 0, energy = 0;
        char cutoff[40];
        snprintf(cutoff, sizeof cutoff, "%.17g", 50 * pow(1.2, p));
        rb_design *still = design_with_cutoff(pattern, cutoff, -90);
        for (int step = 0; step < 115; step++) {
            double hz = 20 * pow(2, step / 12.0);
            double complex wanted = response_at(still, 0, 0, hz);
            error += pow(cabs(response_at(moving, 0, p, hz) - wanted), 2);
            energy += pow(cabs(wanted), 2);
        }
        ck_assert_double_lt(10 * log10(error / energy), -100);
        rb_design_release(still);
    }
    rb_design_release(moving);
}
END_TEST

/* Each has a cutoff or a time, and then what follows the second axis. */
static const struct {
    const char *pattern, *motion;
    double ends[2][2];
    bool geometric[2];
} planes[] = {
    {"shape: highpass, slope: 12, taps: 511, cutoff: %s, q: %s",
     "cutoff: 0, q: 0",
     {{400, 3000}, {0.5, 2}},
     {true, true}},
    {"shape: peak, phase: minimum, taps: 511, cutoff: %s, gain: %s",
     "lfo: sine, rate: 1, gain: 0",
     {{400, 3000}, {-12, 12}},
     {true, false}},
    {"shape: delay, time: %s, gain: %s",
     "time: 0, gain: 0",
     {{0.001, 0.002}, {0, -20}},
     {false, false}},
};

static rb_design *design_plane(size_t plane, const double *point, double tolerance)
{
    char values[2][80], mask[300];
    for (size_t axis = 0; axis < 2; axis++) {
        double from = planes[plane].ends[axis][0], to = planes[plane].ends[axis][1];
        if (!point)
            snprintf(values[axis], sizeof *values, "[%g, %g]", from, to);
        else
            snprintf(values[axis], sizeof *values, "%.17g",
                     planes[plane].geometric[axis] ? from * pow(to / from, point[axis])
                                                   : from + (to - from) * point[axis]);
    }
    snprintf(mask, sizeof mask, planes[plane].pattern, values[0], values[1]);
    rowband_error error;
    rb_design *design = try_moving_design(mask, point ? "position: 0" : planes[plane].motion, 32000,
                                          tolerance, &error);
    ck_assert_msg(design, "%s", error.message);
    return design;
}

START_TEST(on_two_axes_the_mask_is_the_still_design)
{
    size_t plane = (size_t)_i / RB_COUNT(tolerances);
    double tolerance = tolerances[(size_t)_i % RB_COUNT(tolerances)];
    rb_design *moving = design_plane(plane, NULL, tolerance);
    ck_assert_msg(moving->warnings.count == 0, "%s", moving->warnings.text[0]);
    random_source random = {(uint64_t)_i};
    for (int trial = 0; trial < 30; trial++) {
        double point[] = {random_between(&random, -0.1, 1.1), random_between(&random, -0.1, 1.1)};
        rb_design *still = design_plane(
            plane, (double[]){rb_clamp(point[0], 0, 1), rb_clamp(point[1], 0, 1)}, tolerance);
        ck_assert_double_lt(difference_db(moving, point, still->stages[0].bank), tolerance - 2);
        rb_design_release(still);
    }
    rb_design_release(moving);
}
END_TEST

START_TEST(two_axes_that_cannot_fit_are_refused_before_the_work)
{
    rowband_error error;
    ck_assert_ptr_null(
        try_moving_design("shape: bandpass, cutoff: [30, 3000], q: [50, 100], phase: minimum",
                          "cutoff: 0, q: 0", 32000, -90, &error));
    ck_assert_msg(strstr(error.message, "needs about") && strstr(error.message, "limit is 512 MB"),
                  "%s", error.message);
}
END_TEST

START_TEST(on_two_axes_a_jump_takes_few_columns_and_noise_is_refused)
{
    rowband_error error;
    rb_design *design =
        try_moving_design("shape: lowpass, cutoff: \"p < 0.3 ? 2000 : 4000\", q: [0.7, 2]",
                          "p: 0, q: 0", 48000, -90, &error);
    ck_assert_msg(design, "%s", error.message);
    ck_assert_uint_lt(design->stages[0].bank->columns, 1000);
    ck_assert_ptr_nonnull(strstr(design->warnings.text[0], "jump near 0.300"));
    rb_design_release(design);
    ck_assert_ptr_null(try_moving_design(
        "shape: lowpass, cutoff: \"2000 + 1000*sin(1e9*p*p)\", q: [0.7, 2], taps: 16", "p: 0, q: 0",
        48000, -90, &error));
    ck_assert_msg(strstr(error.message, "too fast"), "%s", error.message);
}
END_TEST

START_TEST(two_axes_that_are_rough_throughout_are_refused_with_advice)
{
    rowband_error error;
    ck_assert_ptr_null(
        try_moving_design("shape: notch, cutoff: [300, 3500], q: [0.7, 3], phase: linear",
                          "cutoff: 0, q: 0", 48000, -90, &error));
    ck_assert_msg(strstr(error.message, "too long") && strstr(error.message, "phase: minimum"),
                  "%s", error.message);
}
END_TEST

START_TEST(a_third_axis_is_refused)
{
    rowband_error error;
    ck_assert_ptr_null(try_moving_design("shape: peak, cutoff: [200, 400], q: [1, 2], gain: [0, 6]",
                                         "cutoff: 0, q: 1", 48000, -90, &error));
    ck_assert_msg(strstr(error.message, "two axes at most") && strstr(error.message, "'gain'"),
                  "%s", error.message);
}
END_TEST

START_TEST(a_jump_is_rounded_off_with_a_warning)
{
    rowband_error error;
    rb_design *design =
        try_design("shape: lowpass, cutoff: \"p < 0.3 ? 2000 : 4000\"", 48000, -90, &error);
    ck_assert_msg(design, "%s", error.message);
    ck_assert_uint_eq(design->warnings.count, 1);
    ck_assert_ptr_nonnull(strstr(design->warnings.text[0], "near position 0.300"));
    ck_assert_double_eq_tol(gain_db_at(design, 0, 0.29, 2000), -3.01, 0.1);
    ck_assert_double_eq_tol(gain_db_at(design, 0, 0.31, 4000), -3.01, 0.1);
    rb_design_release(design);
}
END_TEST

/* More columns would mend none of these. A million would fit. */
static const char *const unmet[][2] = {
    {"response: \"p < 0.5 && f > 20 ? -3*abs(sin(f^0.5)) : min(log10(1 + f), p)\", taps: 16",
     "jump"},
    {"response: \"-6*sqrt(p)*f/8000\", taps: 1", "corner"},
    {"response: \"6*sin(1e9*p*p + f)\", taps: 3", "too fast"},
    {"response: \"6*sin(1e9*p*p)\"", "too fast"},
    {"response: \"p < 0.6 ? -3*p : 6*sin(1e9*p)\"", "too fast"},
    {"shape: lowpass, cutoff: \"2000 + 1000*sin(1e9*p*p)\", taps: 16", "too fast"},
};

START_TEST(what_cannot_be_met_ends_early_with_a_warning)
{
    rowband_error error;
    rb_design *design = try_design(unmet[_i][0], 48000, -90, &error);
    ck_assert_msg(design, "%s", error.message);
    ck_assert_uint_lt(design->stages[0].bank->columns, 20000);
    ck_assert_uint_gt(design->warnings.count, 0);
    ck_assert_ptr_nonnull(strstr(design->warnings.text[design->warnings.count - 1], unmet[_i][1]));
    rb_design_release(design);
}
END_TEST

START_TEST(so_does_noise_that_only_just_misses_a_loose_tolerance)
{
    rowband_error error;
    rb_design *design = try_design("response: \"6*sin(1e9*p*p + f)\", taps: 16", 200, -10, &error);
    ck_assert_msg(design, "%s", error.message);
    ck_assert_uint_lt(design->stages[0].bank->columns, 20000);
    ck_assert_uint_gt(design->warnings.count, 0);
    rb_design_release(design);
}
END_TEST

START_TEST(a_fast_ripple_that_can_be_met_is)
{
    rb_design *design = design_mask("response: \"3*sin(1500*p*p)\"", 48000);
    ck_assert_uint_eq(design->warnings.count, 0);
    ck_assert_double_eq_tol(gain_db_at(design, 0, 0.97, 1000), 3 * sin(1500 * 0.97 * 0.97), 0.01);
    rb_design_release(design);
}
END_TEST

static bool all_taps(void *context, double position, rb_tap_extent *extent)
{
    (void)context;
    (void)position;
    *extent = (rb_tap_extent){0, 16};
    return true;
}

static bool make_fast_ripple(void *context, double position, float *taps)
{
    (void)context;
    for (size_t tap = 0; tap < 16; tap++)
        taps[tap] = (float)cos(300 * position + (double)tap);
    return true;
}

static bool make_corners(void *made, double position, float *taps)
{
    ++*(size_t *)made;
    for (size_t tap = 0; tap < 16; tap++)
        taps[tap] = (float)fabs(sin(40 * position + (double)tap));
    return true;
}

START_TEST(many_small_corners_are_met_without_making_many_banks)
{
    size_t made = 0;
    rb_warnings warnings = {0};
    rb_target target = {
        .rate = 48000, .error_db = -80, .max_bytes = 1 << 27, .warnings = &warnings};
    rb_column_maker maker = {.taps = 16,
                             .width = 16,
                             .pieces = 1,
                             .is_flat = true,
                             .find_extent = all_taps,
                             .make = make_corners,
                             .context = &made};
    rb_bank *bank = rb_sample_columns(&maker, &target);
    ck_assert_ptr_nonnull(bank);
    ck_assert_uint_eq(warnings.count, 0);
    ck_assert_uint_lt(made, 2 * bank->columns);
    rb_bank_free(bank);
}
END_TEST

START_TEST(the_memory_limit_holds_with_a_warning)
{
    rb_warnings warnings = {0};
    rb_target target = {.rate = 48000, .error_db = -100, .max_bytes = 20000, .warnings = &warnings};
    rb_column_maker maker = {
        .taps = 16, .width = 16, .pieces = 1, .find_extent = all_taps, .make = make_fast_ripple};
    rb_bank *bank = rb_sample_columns(&maker, &target);
    ck_assert_ptr_nonnull(bank);
    ck_assert_uint_le(rb_bank_bytes(bank), 20000);
    ck_assert_uint_gt(rb_bank_bytes(bank), 19000);
    ck_assert_uint_eq(warnings.count, 1);
    ck_assert_ptr_nonnull(strstr(warnings.text[0], "all that fit"));
    rb_bank_free(bank);
}
END_TEST

START_TEST(a_mask_that_does_not_move_has_one_column)
{
    static const char *const still[] = {"shape: lowpass, cutoff: 2 * 500", "response: -f / 2000",
                                        "shape: delay, time: 3 ms"};
    rb_design *design = design_mask(still[_i], 48000);
    ck_assert_uint_eq(design->stages[0].bank->columns, 1);
    rb_design_release(design);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, columns_are_ten_decibels_inside_the_tolerance, 0,
                        RB_COUNT(masks) * RB_COUNT(tolerances));
    tcase_add_test(tests, columns_are_inside_it_on_pink_noise_too);
    tcase_add_loop_test(tests, on_two_axes_the_mask_is_the_still_design, 0,
                        RB_COUNT(planes) * RB_COUNT(tolerances));
    tcase_add_test(tests, two_axes_that_cannot_fit_are_refused_before_the_work);
    tcase_add_test(tests, on_two_axes_a_jump_takes_few_columns_and_noise_is_refused);
    tcase_add_test(tests, two_axes_that_are_rough_throughout_are_refused_with_advice);
    tcase_add_test(tests, many_small_corners_are_met_without_making_many_banks);
    tcase_add_test(tests, a_third_axis_is_refused);
    tcase_add_test(tests, a_jump_is_rounded_off_with_a_warning);
    tcase_add_loop_test(tests, what_cannot_be_met_ends_early_with_a_warning, 0, RB_COUNT(unmet));
    tcase_add_test(tests, so_does_noise_that_only_just_misses_a_loose_tolerance);
    tcase_add_test(tests, a_fast_ripple_that_can_be_met_is);
    tcase_add_test(tests, the_memory_limit_holds_with_a_warning);
    tcase_add_loop_test(tests, a_mask_that_does_not_move_has_one_column, 0, 3);
}
