/* Formulas and followers. */
#include "motion/make.h"

#include "base/numbers.h"
#include "dsp/kernels.h"
#include "support/random.h"
#include "support/suite.h"

#include <string.h>

enum {
    RATE = 8000
};

static const rb_follow follow = {
    .attack = 0.005, .release = 0.15, .floor_db = -50, .ceiling_db = -10};
static float left[RATE], right[RATE];
static double positions[RATE];

/* Frees the motion. */
static size_t run(rb_motion *motion, int64_t first)
{
    ck_assert_ptr_nonnull(motion);
    rb_runner *runner = rb_runner_new(motion, rb_kernels_best(), NULL);
    size_t bad = rb_runner_run(runner, first, &(rb_heard){(const float *[]){left, right}, 2, 1},
                               RATE, positions);
    rb_runner_free(runner);
    rb_motion_free(motion);
    return bad;
}

START_TEST(a_formula_is_as_written)
{
    bool uses_duration = false;
    rb_motion *motion = rb_motion_formula("sin(t^2) / duration", 4, RATE, &uses_duration, NULL);
    ck_assert(uses_duration);
    rb_motion_set_range(motion, 1, 3);
    ck_assert_uint_eq(run(motion, RATE), 0);
    for (size_t i = 0; i < RATE; i += 7)
        ck_assert_double_eq_tol(positions[i], 1 + sin(pow(1 + (double)i / RATE, 2)) / 2, 1e-10);
}
END_TEST

START_TEST(an_unknown_duration_is_refused)
{
    rowband_error error = {0};
    ck_assert_ptr_null(rb_motion_formula("t / duration", -1, RATE, NULL, &error));
    ck_assert_int_eq(error.status, ROWBAND_ERROR_INVALID);
}
END_TEST

START_TEST(nan_holds_the_last_position)
{
    rb_motion *motion = rb_motion_formula("sqrt(t) + 0*sqrt(0.25 - t)", -1, RATE, NULL, NULL);
    ck_assert_uint_eq(run(motion, -100), RATE - 100 - RATE / 4 - 1);
    ck_assert_double_eq(positions[0], 0);
    ck_assert_double_eq_tol(positions[RATE - 1], 0.5, 1e-10);
}
END_TEST

START_TEST(a_follower_has_its_times_and_levels)
{
    for (size_t i = 0; i < RATE / 2; i++)
        right[i] = (float)-rb_from_db(-20);
    run(rb_motion_follow(&follow, RATE, NULL), 0);
    double risen_db = -20 + 20 * log10(1 - exp(-1));
    ck_assert_double_eq_tol(positions[39], (risen_db + 50) / 40, 1e-6);
    ck_assert_double_eq_tol(positions[RATE / 2 - 1], 0.75, 1e-6);
    double fall = positions[RATE / 2 + 1200] - positions[RATE / 2 + 2400];
    ck_assert_double_eq_tol(fall, 20 * log10(exp(1)) / 40, 1e-6);
}
END_TEST

static void assert_follows_left(const rb_follow *how, const double *found)
{
    double peak = 0, level = 0;
    for (size_t i = 0; i < RATE; i++) {
        peak = fmax(fabsf(left[i]), peak * exp(-1 / (how->release * RATE)));
        level = peak + (level - peak) * exp(-1 / (how->attack * RATE));
        double share = (20 * log10(level) - how->floor_db) / (how->ceiling_db - how->floor_db);
        if (!(fabs(found[i] - fmin(fmax(share, 0), 1)) <= 1e-11))
            ck_abort_msg("frame %zu is %.15g, not %.15g", i, found[i], share);
    }
}

/* With each set of kernels, against the definition; and splitting the calls changes no bit. */
START_TEST(a_follower_ignores_how_calls_are_split)
{
    const rb_follow followers[] = {
        follow,
        {.floor_db = -200},
        {.attack = 2e-4, .release = 3e-4, .floor_db = -60, .ceiling_db = 6}};
    const rb_follow *how = &followers[_i];
    random_source random = {1};
    for (size_t i = 0; i < RATE; i++)
        left[i] = (float)(random_between(&random, -1, 1) * pow(sin((double)i / 700), 8));
    memset(right, 0, sizeof right);
    rb_motion *motion = rb_motion_follow(how, RATE, NULL);
    for (const rb_kernels *set = rb_kernels_best(); set; set = set->narrower) {
        rb_runner *runner = rb_runner_new(motion, set, NULL);
        static double split[RATE];
        rb_runner_run(runner, 0, &(rb_heard){(const float *[]){left}, 1, 1}, RATE - 1, positions);
        rb_runner_reset(runner);
        for (size_t done = 0, count = 0; done < RATE; done += count) {
            count = rb_min(RATE - done, random_below(&random, done % 2 ? 90 : 5));
            rb_runner_run(runner, (int64_t)done,
                          &(rb_heard){(const float *[]){left + done, right + done}, 2, 1}, count,
                          split + done);
        }
        ck_assert_mem_eq(split, positions, (RATE - 1) * sizeof *split);
        assert_follows_left(how, split);
        rb_runner_free(runner);
    }
    rb_motion_free(motion);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_formula_is_as_written);
    tcase_add_test(tests, an_unknown_duration_is_refused);
    tcase_add_test(tests, nan_holds_the_last_position);
    tcase_add_test(tests, a_follower_has_its_times_and_levels);
    tcase_add_loop_test(tests, a_follower_ignores_how_calls_are_split, 0, 3);
}
