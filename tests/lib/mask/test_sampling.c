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

static double difference_db(const rb_bank *moving, double position, const rb_bank *still)
{
    float *taps = malloc(moving->taps * sizeof *taps);
    rb_bank_mask(moving, 0, position, taps);
    double error = 0;
    double energy = 0;
    for (size_t tap = 0; tap < still->taps; tap++) {
        error += pow((double)taps[tap] - still->values[tap], 2);
        energy += pow(still->values[tap], 2);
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
        worst = fmax(worst, difference_db(moving->stages[0].bank, p, still->stages[0].bank));
        rb_design_release(still);
    }
    ck_assert_double_lt(worst, tolerance - 10);
    /* Far less error would mean memory and time spent for nothing. */
    ck_assert_double_gt(worst, tolerance - 35);
    rb_design_release(moving);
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

static bool make_fast_ripple(void *context, double position, float *taps, size_t *start)
{
    (void)context;
    *start = 0;
    for (size_t tap = 0; tap < 16; tap++)
        taps[tap] = (float)cos(300 * position + (double)tap);
    return true;
}

START_TEST(the_memory_limit_holds_with_a_warning)
{
    rb_warnings warnings = {0};
    rb_target target = {48000, -100, 20000, &warnings, NULL};
    rb_column_maker maker = {.taps = 16, .width = 16, .pieces = 1, .make = make_fast_ripple};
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
    tcase_add_test(tests, a_jump_is_rounded_off_with_a_warning);
    tcase_add_test(tests, the_memory_limit_holds_with_a_warning);
    tcase_add_loop_test(tests, a_mask_that_does_not_move_has_one_column, 0, 3);
}
