/* An engine while it runs: controls, resets, bad input, and what the audio thread may not do. */
#include "engine/rig.h"
#include "support/heap_calls.h"
#include "support/suite.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LENGTH ((size_t)4000)

/* Runs constant input, so that the output is the mask's sum. Returns the largest step in it. */
static double run_level(rowband_engine *engine, size_t frames, float *last)
{
    double largest = 0;
    for (size_t at = 0; at < frames; at += 50) {
        float sound[50];
        for (size_t n = 0; n < 50; n++)
            sound[n] = 1;
        rowband_engine_process(engine, sound, sound, 50);
        for (size_t n = 0; n < 50; *last = sound[n++])
            largest = fmax(largest, fabsf(sound[n] - *last));
    }
    return largest;
}

START_TEST(controls_glide_to_their_values)
{
    rowband_engine *engine = rig_engine_of(
        "{rowband: 1, mask: {matrix: [[2, 4]]}, motion: {control: 0.5, range: [0, 0.5]}}", 1);
    const struct {
        rowband_control control;
        double value, level;
    } moves[] = {{ROWBAND_CONTROL_POSITION, 1, 3},      {ROWBAND_CONTROL_MIX, 0.5, 2},
                 {ROWBAND_CONTROL_GAIN, -20, 0.2},      {ROWBAND_CONTROL_BYPASS, 1, 1},
                 {ROWBAND_CONTROL_BYPASS, 0, 0.2},      {ROWBAND_CONTROL_MIX, NAN, 0.2},
                 {ROWBAND_CONTROL_POSITION, NAN, 0.175}};
    float level = 2.5F;
    ck_assert_double_lt(run_level(engine, 100, &level), 1e-6);
    for (size_t i = 0; i < sizeof moves / sizeof *moves; i++) {
        rowband_engine_set(engine, moves[i].control, moves[i].value);
        ck_assert_double_lt(run_level(engine, 1500, &level), 0.004);
        ck_assert_double_eq_tol(level, moves[i].level, 1e-5);
    }
    ck_assert_double_eq_tol(rowband_engine_get(engine, ROWBAND_POSITION), 0.5, 1e-9);
    rowband_engine_free(engine);
}
END_TEST

START_TEST(taking_over_a_long_mask_makes_no_jump)
{
    enum {
        TAPS = 6000,
        COLUMNS = 5
    };
    static float values[TAPS * COLUMNS];
    for (size_t column = 0; column < COLUMNS; column++)
        values[column * TAPS + TAPS - 100] = (float)column / (COLUMNS - 1);
    rig_case c = {.bank = {values, TAPS, COLUMNS, 0, 1, false},
                  .motion = "{lfo: sine, rate: 0.5}",
                  .comb = _i,
                  .block = 16,
                  .tolerance = -90};
    rowband_engine *engine = rig_engine(&c);
    float level = 0;
    run_level(engine, 7000, &level);
    rowband_engine_set(engine, ROWBAND_CONTROL_POSITION, 0.9);
    ck_assert_double_lt(run_level(engine, 12000, &level), 0.02);
    ck_assert_double_eq_tol(level, 0.9, 1e-4);
    rowband_engine_set(engine, ROWBAND_CONTROL_POSITION, NAN);
    ck_assert_double_lt(run_level(engine, 12000, &level), 0.02);
    double frame = 30999 - (c.comb ? 0 : TAPS - 100);
    ck_assert_double_eq_tol(level, 0.5 - cos(M_PI * frame / RIG_RATE) / 2, 1e-4);
    rowband_engine_free(engine);
}
END_TEST

START_TEST(a_position_from_before_the_start_is_forgotten)
{
    float *values = rig_random_bank(&(random_source){1}, 40, 3, 1), *x = rig_noise(1, LENGTH);
    rig_case c = {.bank = {values, 40, 3, 30, 1, false},
                  .motion = "{control: 0.2, glide: 0}",
                  .comb = true,
                  .block = 16,
                  .tolerance = -90};
    double positions[LENGTH];
    for (size_t n = 0; n < LENGTH; n++)
        positions[n] = n < 100 ? 0.9 : n < 3000 ? 0.2 : 0.6;
    float y[LENGTH + 30] = {0};
    memcpy(y, x, LENGTH * sizeof *x);
    rowband_engine *engine = rig_engine(&c);
    rowband_engine_set(engine, ROWBAND_CONTROL_POSITION, 0.9);
    rowband_engine_process(engine, y, y, 100);
    rowband_engine_set(engine, ROWBAND_CONTROL_POSITION, NAN);
    rowband_engine_process(engine, y + 100, y + 100, 2900);
    rowband_engine_set(engine, ROWBAND_CONTROL_POSITION, 0.6);
    rowband_engine_process(engine, y + 3000, y + 3000, LENGTH + 30 - 3000);
    ck_assert_double_lt(rig_error(&c, engine, positions, x, y + 30, LENGTH), -90);
    rowband_engine_free(engine);
    free(values);
    free(x);
}
END_TEST

static rig_case long_case(const float *values, int variant)
{
    static const char *const motions[] = {"{lfo: sine, rate: 3}", "{lfo: square, rate: 40}",
                                          "{formula: 'abs(sin(30*t))'}", "{follow: {}}", NULL};
    return (rig_case){.bank = {values, 900, 12, 5, 3, true},
                      .motion = motions[variant / 2],
                      .comb = variant % 2,
                      .block = 16,
                      .tolerance = -90};
}

START_TEST(a_reset_or_a_copy_starts_afresh)
{
    float *values = rig_random_bank(&(random_source){1}, 900, 12, 1), *x = rig_noise(1, LENGTH);
    rig_case c = long_case(values, _i);
    rowband_engine *engine = rig_engine(&c);
    float *first = rig_run(engine, x, NULL, LENGTH, 0);
    rowband_engine *copy = rowband_engine_copy(engine, NULL, NULL);
    rowband_engine_reset(engine, 0);
    float *again = rig_run(engine, x, NULL, LENGTH, 0);
    rowband_engine_free(engine);
    float *copied = rig_run(copy, x, NULL, LENGTH, 0);
    ck_assert_mem_eq(first, again, LENGTH * sizeof *first);
    ck_assert_mem_eq(first, copied, LENGTH * sizeof *first);
    rowband_engine_free(copy);
    free(values);
    free(x);
    free(first);
    free(again);
    free(copied);
}
END_TEST

START_TEST(an_lfo_at_hour_ten_is_within_the_tolerance)
{
    float *values = reference_sweep(127, 256), *x = rig_noise(1, LENGTH);
    rig_case c = {.bank = {values, 127, 256, 63, 3, false},
                  .motion = "{lfo: sine, rate: 2}",
                  .comb = _i,
                  .block = 256,
                  .tolerance = -90};
    /* Ten hours are a whole number of cycles. */
    double positions[LENGTH];
    for (size_t n = 0; n < LENGTH; n++)
        positions[n] = 0.5 - cos(2 * M_PI * 2 * (double)(n + 5000) / RIG_RATE) / 2;
    rowband_engine *engine = rig_engine(&c);
    rowband_engine_reset(engine, (int64_t)36000 * RIG_RATE + 5000);
    float *y = rig_run(engine, x, NULL, LENGTH, 0);
    ck_assert_double_lt(rig_error(&c, engine, positions, x, y, LENGTH), -90);
    rowband_engine_free(engine);
    free(values);
    free(x);
    free(y);
}
END_TEST

START_TEST(bad_samples_are_silence_and_bad_positions_hold)
{
    float *values = rig_random_bank(&(random_source){1}, 900, 12, 1), *x = rig_noise(1, LENGTH);
    rig_case c = long_case(values, _i);
    c.motion = "{control: 0}";
    double positions[LENGTH];
    for (size_t n = 0; n < LENGTH; n++)
        positions[n] = (double)n / LENGTH;
    x[100] = NAN;
    x[900] = INFINITY;
    positions[2000] = NAN;
    rowband_engine *engine = rig_engine(&c);
    float *y = rig_run(engine, x, positions, LENGTH, 0);
    x[100] = x[900] = 0;
    positions[2000] = positions[1999];
    ck_assert_double_lt(rig_error(&c, engine, positions, x, y, LENGTH), -90);
    ck_assert_double_eq(rowband_engine_get(engine, ROWBAND_BAD_SAMPLES), 2);
    ck_assert_double_eq(rowband_engine_get(engine, ROWBAND_BAD_POSITIONS), 1);
    rowband_engine_free(engine);
    free(values);
    free(x);
    free(y);
}
END_TEST

START_TEST(denormals_are_flushed_only_while_processing)
{
    rowband_engine *engine = rig_engine_of("{rowband: 1, mask: {matrix: [[0.001]]}}", 1);
    volatile float tiny = 1e-37F;
    float sound = tiny;
    rowband_engine_process(engine, &sound, &sound, 1);
#if defined(__x86_64__) || defined(__aarch64__)
    ck_assert_float_eq(sound, 0);
#endif
    ck_assert_float_gt(tiny * 0.001F, 0);
    rowband_engine_free(engine);
}
END_TEST

#if HEAP_CALLS_COUNTED
START_TEST(processing_allocates_nothing)
{
    float *values = rig_random_bank(&(random_source){1}, 900, 12, 1), *x = rig_noise(1, LENGTH);
    rig_case c = long_case(values, _i % 10);
    c.path = (rowband_path)(_i / 10);
    size_t before = heap_calls;
    rowband_engine *engine = rig_engine(&c);
    ck_assert_uint_gt(heap_calls, before);
    const double positions[100] = {0.3};
    before = heap_calls;
    rowband_engine_process(engine, x, x, 2001);
    rowband_engine_set(engine, ROWBAND_CONTROL_POSITION, 0.4);
    rowband_engine_set(engine, ROWBAND_CONTROL_MIX, 0.4);
    rowband_engine_process(engine, x, x, 1000);
    rowband_engine_process_at(engine, x, positions, x, 100);
    rowband_engine_get(engine, ROWBAND_POSITION);
    rowband_engine_reset(engine, 77);
    size_t after = heap_calls;
    ck_assert_uint_eq(after, before);
    rowband_engine_free(engine);
    free(values);
    free(x);
}
END_TEST

/* FFTW allocates in some of its plans, so every size that we can ask for is tried. */
START_TEST(no_transform_allocates)
{
    float *values = rig_noise(1, 40), *x = rig_noise(1, (size_t)16 << _i);
    rig_case c = {.bank = {values, 40, 1, 0, 1, true}, .block = (size_t)16 << _i, .tolerance = -90};
    rowband_engine *engine = rig_engine(&c);
    size_t before = heap_calls;
    rowband_engine_process(engine, x, x, c.block);
    size_t after = heap_calls;
    ck_assert_uint_eq(after, before);
    rowband_engine_free(engine);
    free(values);
    free(x);
}
END_TEST
#endif

void add_tests(TCase *tests)
{
    tcase_add_test(tests, controls_glide_to_their_values);
    tcase_add_loop_test(tests, taking_over_a_long_mask_makes_no_jump, 0, 2);
    tcase_add_test(tests, a_position_from_before_the_start_is_forgotten);
    tcase_add_loop_test(tests, a_reset_or_a_copy_starts_afresh, 0, 10);
    tcase_add_loop_test(tests, an_lfo_at_hour_ten_is_within_the_tolerance, 0, 2);
    tcase_add_loop_test(tests, bad_samples_are_silence_and_bad_positions_hold, 0, 2);
    tcase_add_test(tests, denormals_are_flushed_only_while_processing);
#if HEAP_CALLS_COUNTED
    tcase_add_loop_test(tests, processing_allocates_nothing, 0, 40);
    tcase_add_loop_test(tests, no_transform_allocates, 0, 17);
#endif
}
