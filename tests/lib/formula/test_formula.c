#include "formula/formula.h"

#include "base/numbers.h"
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

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, formulas_have_their_values, 0, RB_COUNT(good));
    tcase_add_loop_test(tests, faults_are_named, 0, RB_COUNT(bad));
    tcase_add_test(tests, the_length_is_limited);
    tcase_add_test(tests, only_whole_words_count_as_uses);
    tcase_add_test(tests, clamp_does_not_hide_nan);
}
