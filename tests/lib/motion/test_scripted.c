/* The motions that are known at any frame, against their definitions. */
#include "motion/make.h"

#include "base/numbers.h"
#include "support/random.h"
#include "support/suite.h"

enum {
    RATE = 48000,
    FRAMES = 3000
};

static double position_at(const rb_motion *motion, size_t channel, int64_t frame)
{
    double position = NAN;
    rb_motion_sample(motion, channel, frame, 1, &position);
    return position;
}

static double lfo_definition(rb_lfo_shape shape, double c)
{
    switch (shape) {
    case RB_LFO_SINE:
        return 0.5 - cos(2 * RB_PI * c) / 2;
    case RB_LFO_TRIANGLE:
        return 1 - fabs(2 * c - 1);
    case RB_LFO_SAW:
        return c;
    default:
        return c < 0.5 ? 0 : 1;
    }
}

/* With a rate in eighths of a hertz, whole numbers give the phase with no rounding at all. */
START_TEST(lfos_follow_the_definition_at_any_hour)
{
    const int64_t hours[] = {-1, 0, 10, 100};
    const int64_t eighths[] = {3, 16, 803, 8001, 192000};
    const int64_t cycle = (int64_t)8 * RATE;
    for (size_t e = 0; e < RB_COUNT(eighths); e++) {
        rb_lfo lfo = {(rb_lfo_shape)_i, (double)eighths[e] / 8, 0.125, 0.25, 0, 0};
        rb_motion *motion = rb_motion_lfo(&lfo, RATE, NULL);
        ck_assert(rb_motion_traits_of(motion)->per_channel);
        for (size_t h = 0; h < RB_COUNT(hours); h++) {
            int64_t first = hours[h] * 3600 * RATE + 1777;
            double positions[FRAMES];
            rb_motion_sample(motion, h, first, FRAMES, positions);
            double worst = 0;
            for (int64_t i = 0; i < FRAMES; i++) {
                int64_t phase = eighths[e] * (first + i) + cycle / 8 + (int64_t)h * cycle / 4;
                double c = (double)rb_modulo(phase, (size_t)cycle) / (double)cycle;
                worst = fmax(worst, fabs(positions[i] - lfo_definition(lfo.shape, c)));
            }
            ck_assert_double_lt(worst, 1e-12);
        }
        rb_motion_free(motion);
    }
}
END_TEST

START_TEST(a_decimal_rate_jumps_on_its_frame)
{
    rb_motion *motion = rb_motion_lfo(&(rb_lfo){.shape = RB_LFO_SQUARE, .hertz = 0.3}, RATE, NULL);
    for (int64_t half = 1; half < 300000; half = half * 3 + 1) {
        ck_assert_double_eq(position_at(motion, 0, half * 80000 - 1), (double)((half + 1) % 2));
        ck_assert_double_eq(position_at(motion, 0, half * 80000), (double)(half % 2));
    }
    rb_motion_free(motion);
}
END_TEST

START_TEST(random_is_smooth_seeded_and_wide)
{
    static double positions[3][RATE];
    for (uint64_t i = 0; i < 3; i++) {
        rb_lfo lfo = {.shape = RB_LFO_RANDOM, .hertz = 100, .seed = i / 2};
        rb_motion *motion = rb_motion_lfo(&lfo, RATE, NULL);
        rb_motion_sample(motion, 0, -RATE / 2, RATE, positions[i]);
        rb_motion_free(motion);
    }
    ck_assert_mem_eq(positions[0], positions[1], sizeof positions[0]);
    const double *p = positions[0];
    double low = 1;
    double high = 0;
    double bend = 0;
    double apart = 0;
    for (size_t i = 2; i < RATE; i++) {
        low = fmin(low, p[i]);
        high = fmax(high, p[i]);
        bend = fmax(bend, fabs(p[i] - 2 * p[i - 1] + p[i - 2]));
        apart += fabs(p[i] - positions[2][i]) / RATE;
    }
    ck_assert(low >= 0 && low < 0.1 && high > 0.9 && high <= 1);
    ck_assert_double_lt(bend, 6.0 / (480 * 480)); /* a kink would give about 1 / 480 */
    ck_assert_double_gt(apart, 0.2);
}
END_TEST

START_TEST(points_hold_ramp_jump_and_loop)
{
    const rb_motion_point points[] = {{0.01, 0.2}, {0.07, 0.8}, {0.07, 0.1}, {0.1, 0.4}};
    bool loop = _i;
    rb_motion *motion = rb_motion_points(points, RB_COUNT(points), loop, RATE, NULL);
    static double positions[12000];
    int64_t first = loop ? (int64_t)36000 * RATE : 0;
    rb_motion_sample(motion, 0, first, RB_COUNT(positions), positions);
    for (size_t i = 0; i < RB_COUNT(positions); i++) {
        double n = (double)(loop ? i % 4800 : i);
        double expected =
            n < 3360 ? 0.2 + fmax(n - 480, 0) / 4800 : 0.1 + (fmin(n, 4800) - 3360) / 4800;
        ck_assert_double_eq_tol(positions[i], expected, 1e-12);
    }
    rb_motion_free(motion);
}
END_TEST

START_TEST(a_step_takes_one_column_a_frame)
{
    rb_motion *motion = rb_motion_step(7, RATE, NULL);
    double positions[20];
    rb_motion_sample(motion, 0, -3, RB_COUNT(positions), positions);
    for (size_t i = 0; i < RB_COUNT(positions); i++)
        ck_assert_double_eq(positions[i], (double)((i + 4) % 7) / 7);
    rb_curve curve;
    ck_assert(rb_motion_curve(motion, 0, -3, 20, &curve));
    ck_assert_double_eq_tol(curve.coefficient[0] - curve.coefficient[1], 4.0 / 7, 1e-14);
    ck_assert_double_eq_tol(curve.coefficient[0] + curve.coefficient[1], 23.0 / 7, 1e-14);
    rb_motion_free(motion);
}
END_TEST

START_TEST(a_range_maps_the_position)
{
    rb_motion *motion = _i ? rb_motion_still(0.25, NULL) : rb_motion_control(0.25, NULL);
    rb_motion_set_range(motion, 3, 1);
    ck_assert_double_eq(position_at(motion, 0, 99), 2.5);
    ck_assert_double_eq(rb_motion_traits_of(motion)->start, 0.25);
    rb_curve curve;
    ck_assert(rb_motion_curve(motion, 0, 0, 64, &curve));
    ck_assert(curve.terms == 1 && curve.coefficient[0] == 2.5);
    rb_motion_free(motion);
}
END_TEST

static rb_motion *random_motion(random_source *random, int kind)
{
    if (kind <= RB_LFO_RANDOM) {
        rb_lfo lfo = {(rb_lfo_shape)kind,
                      pow(10, random_between(random, -3, 2.5)),
                      random_between(random, -2, 2),
                      random_between(random, 0, 1),
                      5,
                      0};
        return rb_motion_lfo(&lfo, RATE, NULL);
    }
    rb_motion_point points[9];
    double time = 0;
    for (size_t i = 0; i < RB_COUNT(points); i++) {
        time += random_below(random, 4) ? random_between(random, 0, 0.2) : 0;
        points[i] = (rb_motion_point){time, random_between(random, 0, 1)};
    }
    return rb_motion_points(points, RB_COUNT(points), random_below(random, 4), RATE, NULL);
}

static void check_curve(const rb_curve *curve, const double *positions, size_t count)
{
    double worst = 0;
    double low = INFINITY;
    double high = -INFINITY;
    double step = 0;
    for (size_t i = 0; i < count; i++) {
        double t = 2 * (double)i / (double)(count - 1) - 1;
        double value = 0;
        for (size_t k = curve->terms; k-- > 0;)
            value = value * t + curve->coefficient[k];
        worst = fmax(worst, fabs(value - positions[i]));
        low = fmin(low, positions[i]);
        high = fmax(high, positions[i]);
        step = fmax(step, fabs(positions[i] - positions[i ? i - 1 : 0]));
    }
    ck_assert_double_le(worst, curve->error + 1e-11);
    ck_assert_double_le(curve->error, curve->terms < RB_CURVE_TERMS ? 1e-10 : 1e-5);
    double hair = step + 2 * curve->error + 1e-11;
    ck_assert(curve->low <= low + 1e-11 && curve->low >= low - hair);
    ck_assert(curve->high >= high - 1e-11 && curve->high <= high + hair);
}

START_TEST(curves_describe_the_samples)
{
    random_source random = {(uint64_t)_i};
    int described = 0;
    for (int trial = 0; trial < 1000; trial++) {
        rb_motion *motion = random_motion(&random, _i);
        if (trial % 2)
            rb_motion_set_range(motion, random_between(&random, -2, 2), 0.5);
        int64_t first = (int64_t)random_between(&random, -1e4, trial % 3 ? 1e5 : 2e10);
        size_t count = 2 + random_below(&random, 1000);
        double positions[1002];
        rb_motion_sample(motion, 1, first, count, positions);
        rb_curve curve;
        if (rb_motion_curve(motion, 1, first, count, &curve)) {
            check_curve(&curve, positions, count);
            described++;
        }
        rb_motion_free(motion);
    }
    ck_assert(described > 600 && described < 1000);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, lfos_follow_the_definition_at_any_hour, 0, RB_LFO_RANDOM);
    tcase_add_test(tests, a_decimal_rate_jumps_on_its_frame);
    tcase_add_test(tests, random_is_smooth_seeded_and_wide);
    tcase_add_loop_test(tests, points_hold_ramp_jump_and_loop, 0, 2);
    tcase_add_test(tests, a_step_takes_one_column_a_frame);
    tcase_add_loop_test(tests, a_range_maps_the_position, 0, 2);
    tcase_add_loop_test(tests, curves_describe_the_samples, 0, RB_LFO_RANDOM + 2);
}
