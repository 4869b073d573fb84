#include "formula/formula.h"

#include "base/numbers.h"
#include "dsp/kernels.h"
#include "motion/make.h"
#include "support/random.h"
#include "support/suite.h"

#include <string.h>

static const char *const names[] = {"f", "p"};

static const struct {
    const char *text;
    double value; /* at f = 3 and p = 0.25 */
} good[] = {
    {"f + p", 3.25},
    {"pi", RB_PI},
    {"_pi", RB_PI},
    {"-2^2", -4},
    {"2^-f*4 - -p", 0.75},
    {"0.5 && 1", 1},
    {"0 || -0.5", 1},
    {"1e10 && 0.1", 1},
    {"p > 1 ? 1 : f < 1 ? 2 : f ? 1 ? 3 : 4 : 5", 3},
    {"(p ? 1 : 2) + 3", 4},
    {"2^3^2", 512},
    {"1.5e+2 * p + .5E1", 42.5},
    {"floor(-p)", -1},
    {"mod(-p, 1) + mod(7, f)", 1.75},
    {"clamp(f, 0, 1) + clamp(-f, -2, 1) + clamp(p, 0, 1)", -0.75},
    {"f >= 3 && p != 1 ? 7 : 8", 7},
    {"(f <= 2) + (f == 3)", 1},
    {"sin  (2*pi*p) +\n\tmax(f, 1, 2)", 4},
    {"log(exp(f)) + ln(1) + log2(8) + log10(100) + sqrt(p)", 8.5},
    {"cos(0) + tan(0) + asin(0) + acos(1) + atan(0) + atan2(0, 1)", 1},
    {"sinh(0) + cosh(0) + tanh(0) + asinh(0) + acosh(1) + atanh(0)", 1},
    {"abs(-f) + sign(-p) + rint(1.75) + min(f, p) + sum(1, 2) + avg(1, 2)", 8.75},
};

START_TEST(formulas_have_their_values)
{
    rowband_error error = {0};
    rb_formula *formula = rb_formula_new(good[_i].text, names, 2, &error);
    ck_assert_msg(formula, "%s: %s", good[_i].text, error.message);
    ck_assert_double_eq_tol(rb_formula_evaluate(formula, (double[]){3, 0.25}), good[_i].value,
                            1e-14);
    rb_formula_free(formula);
}
END_TEST

static const struct {
    const char *text, *cause;
} bad[] = {
    {"0,5", "decimal comma"},
    {"sin(0,5)", "decimal comma"},
    {"(0,5)*p", "decimal comma"},
    {"p = 3", "cannot assign"},
    {"t + 1", "no variable 't'; it knows f, p and pi"},
    {"ceil(p)", "no function 'ceil'"},
    {"p % 2", "mod(a, b)"},
    {"p**2", "a^b"},
    {"2p", "lacks an operator"},
    {"sin(p", "closing ')'"},
    {"p +", "ends too soon"},
    {"p ? 1", "without its ':'"},
    {"mod(p)", "too few"},
    {"p)", "out of place"},
    {"\"p\"", "character 1"},
    {"p \xc3\x97 2", "character 3"},
    {" ", "empty"},
};

START_TEST(faults_are_named)
{
    rowband_error error = {0};
    ck_assert_ptr_null(rb_formula_new(bad[_i].text, names, 2, &error));
    ck_assert_int_eq(error.status, ROWBAND_ERROR_INVALID);
    ck_assert_msg(strstr(error.message, bad[_i].cause), "%s: %s", bad[_i].text, error.message);
}
END_TEST

START_TEST(the_length_is_limited)
{
    char text[RB_MAX_FORMULA_LENGTH + 2] = "";
    memset(text, ' ', RB_MAX_FORMULA_LENGTH);
    text[0] = 'p';
    rowband_error error = {0};
    rb_formula *formula = rb_formula_new(text, names, 2, &error);
    ck_assert_ptr_nonnull(formula);
    rb_formula_free(formula);
    text[RB_MAX_FORMULA_LENGTH] = ' ';
    ck_assert_ptr_null(rb_formula_new(text, names, 2, &error));
    ck_assert_int_eq(error.status, ROWBAND_ERROR_LIMIT);
}
END_TEST

START_TEST(only_whole_words_count_as_uses)
{
    rb_formula *formula = rb_formula_new("floor(p*pi)", names, 2, NULL);
    ck_assert(!rb_formula_uses(formula, 0));
    ck_assert(rb_formula_uses(formula, 1));
    rb_formula_free(formula);
}
END_TEST

START_TEST(clamp_does_not_hide_nan)
{
    rb_formula *formula = rb_formula_new("clamp(sqrt(p), 0, 1)", names, 2, NULL);
    ck_assert(isnan(rb_formula_evaluate(formula, (double[]){0, -1})));
    rb_formula_free(formula);
}
END_TEST

START_TEST(nesting_is_limited)
{
    char text[RB_MAX_FORMULA_LENGTH + 1] = "";
    memset(text, '(', RB_MAX_FORMULA_LENGTH);
    rowband_error error = {0};
    ck_assert_ptr_null(rb_formula_new(text, names, 2, &error));
    ck_assert_int_eq(error.status, ROWBAND_ERROR_LIMIT);
}
END_TEST

/* Appends a formula in t to text that is followed by zeros. In these patterns, # is a smaller one.
 */
static void write_random(random_source *random, int depth, char *text)
{
    static const char *const leaves[] = {"t", "t", "(7*t)", "(t-0.3)", "0",
                                         "1", "2", "0.37",  "(-3)"};
    static const char *const patterns[] = {
        "(#+#)",    "(#-#)",    "#*#",        "#/#",          "(#)^(#)",  "(-#)",       "(#<#)",
        "(#>=#)",   "(#==#)",   "(#!=#)",     "(#&&#)",       "(#||#)",   "(#?#:#)",    "sin(#)",
        "cos(#)",   "tan(#)",   "asin(#)",    "acos(#)",      "atan(#)",  "atan2(#,#)", "sinh(#)",
        "cosh(#)",  "tanh(#)",  "asinh(#)",   "acosh(#)",     "atanh(#)", "exp(#)",     "log(#)",
        "log2(#)",  "log10(#)", "sqrt(#)",    "abs(#)",       "sign(#)",  "rint(#)",    "floor(#)",
        "mod(#,#)", "min(#,#)", "max(#,#,#)", "clamp(#,#,#)", "avg(#,#)"};
    const char *pattern = depth == 0 ? leaves[random_below(random, RB_COUNT(leaves))]
                                     : patterns[random_below(random, RB_COUNT(patterns))];
    for (; *pattern; pattern++) {
        if (*pattern == '#')
            write_random(random, (int)random_below(random, (size_t)depth), text);
        else
            text[strlen(text)] = *pattern;
    }
}

START_TEST(bounds_hold_every_value)
{
    random_source random = {3};
    size_t bounded = 0;
    for (int trial = 0; trial < 4000; trial++) {
        char text[RB_MAX_FORMULA_LENGTH] = "";
        write_random(&random, 3, text);
        rb_formula *formula = rb_formula_new(text, (const char *[]){"t"}, 1, NULL);
        double low = random_between(&random, -2, 2), high = low + random_between(&random, 0, 1);
        rb_interval bounds = rb_formula_bounds(formula, &(rb_interval){low, high});
        bool unknown = bounds.low == -INFINITY && bounds.high == INFINITY;
        bounded += !unknown;
        for (int i = 0; i < 40 && !unknown; i++) {
            double t = random_between(&random, low, high), value = rb_formula_evaluate(formula, &t);
            if (!(value >= bounds.low - 1e-12 && value <= bounds.high + 1e-12))
                ck_abort_msg("%s is %g at %g, not %g to %g", text, value, t, bounds.low,
                             bounds.high);
        }
        rb_formula_free(formula);
    }
    ck_assert_uint_gt(bounded, 2000);
}
END_TEST

enum {
    RATE = 48000,
    FRAMES = 3000
};

/* A motion samples its formula sparsely. Here it is run in pieces, against every frame's value. */
static void check_motion(const char *text, int64_t first, random_source *random)
{
    static double positions[FRAMES], whole[FRAMES];
    rb_formula *formula = rb_formula_new(text, (const char *[]){"t"}, 1, NULL);
    rb_motion *motion = rb_motion_formula(text, -1, RATE, NULL, NULL);
    rb_runner *runner = rb_runner_new(motion, rb_kernels_best(), NULL);
    rb_runner_run(runner, first, &(rb_heard){0}, FRAMES, whole);
    rb_runner_reset(runner);
    for (size_t done = 0, count = 0; done < FRAMES; done += count) {
        count = rb_min(FRAMES - done, random_below(random, 300));
        rb_runner_run(runner, first + (int64_t)done, &(rb_heard){0}, count, positions + done);
    }
    ck_assert_mem_eq(positions, whole, sizeof whole);
    double expected = 0;
    for (int64_t n = 0; n < FRAMES; n++) {
        double t = (double)(first + n) / RATE, value = rb_formula_evaluate(formula, &t);
        expected = isfinite(value) ? value : expected;
        if (!(fabs(positions[n] - expected) <= 2e-10 + 1e-12 * fabs(expected)))
            ck_abort_msg("%s is %.15g at %.15g, not %.15g", text, positions[n], t, expected);
    }
    rb_runner_free(runner);
    rb_motion_free(motion);
    rb_formula_free(formula);
}

START_TEST(a_motion_misses_no_jump_or_pulse)
{
    static const char *const sharp[] = {"t == 0.0125",
                                        "abs(t - 0.02) < 2e-5",
                                        "exp(-((t - 0.031) * 30000)^2)",
                                        "1 / (1 + ((t - 0.04) * 1e5)^2)",
                                        "sin(2*pi*40*t)^20000",
                                        "tanh(1e4 * (t - 0.03))",
                                        "t + (mod(t, 0.01) < 3e-5)",
                                        "cos(2*pi*24000*t)",
                                        "t < 0.02 ? t : t < 0.0201 ? 1 : sqrt(0.05 - t)"};
    random_source random = {5};
    for (size_t i = 0; i < RB_COUNT(sharp); i++)
        check_motion(sharp[i], 0, &random);
    for (int trial = 0; trial < 600; trial++) {
        char text[RB_MAX_FORMULA_LENGTH] = "";
        write_random(&random, 3, text);
        static const int64_t starts[] = {-1500, 5500, 13000, 47000};
        check_motion(text, starts[trial % 4], &random);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, formulas_have_their_values, 0, RB_COUNT(good));
    tcase_add_loop_test(tests, faults_are_named, 0, RB_COUNT(bad));
    tcase_add_test(tests, the_length_is_limited);
    tcase_add_test(tests, only_whole_words_count_as_uses);
    tcase_add_test(tests, clamp_does_not_hide_nan);
    tcase_add_test(tests, nesting_is_limited);
    tcase_add_test(tests, bounds_hold_every_value);
    tcase_add_test(tests, a_motion_misses_no_jump_or_pulse);
}
