/* Channels, stages, mix and gain, and the options of an engine. */
#include "engine/rig.h"
#include "support/suite.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LENGTH ((size_t)3000)
#define TAPS ((size_t)70)
#define COLUMNS ((size_t)9)

static rowband_engine *engine_of_channels(const float *values, size_t masks, size_t inputs,
                                          bool comb, rowband_error *error)
{
    rowband_preset *preset = rowband_preset_from_bank(values, TAPS, COLUMNS, masks, error);
    ck_assert(!rowband_preset_set(preset, "motion", "{lfo: sine, rate: 9, spread: 0.25}", error));
    const rowband_option options[] = {
        {ROWBAND_OPTION_BLOCK, 32}, {ROWBAND_OPTION_FORM, comb}, {ROWBAND_OPTION_END, 0}};
    rowband_engine *engine = rowband_engine_new(preset, RIG_RATE, inputs, options, error);
    rowband_preset_free(preset);
    return engine;
}

/* Adds one input, through one channel of the mask, at one output's phase. */
static void add_route(const float *values, size_t masks, size_t mask, const float *in,
                      size_t inputs, size_t output, bool comb, double *truth)
{
    static float bank[TAPS * COLUMNS], x[LENGTH];
    static double positions[LENGTH], y[LENGTH];
    for (size_t column = 0; column < COLUMNS; column++)
        memcpy(bank + column * TAPS, values + (column * masks + mask) * TAPS, TAPS * sizeof *bank);
    for (size_t n = 0; n < LENGTH; n++) {
        x[n] = in[n * inputs];
        positions[n] = 0.5 - cos(2 * M_PI * (9.0 * (double)n / RIG_RATE + (double)output / 4)) / 2;
    }
    reference_stream(&(reference_bank){bank, TAPS, COLUMNS, 0, 1, false}, comb, positions, x,
                     LENGTH, y);
    for (size_t n = 0; n < LENGTH; n++)
        truth[n] += y[n];
}

START_TEST(each_layout_sends_each_input_where_it_should)
{
    /* Inputs, channels of the mask, outputs: mono mask, one to one, fan-out, true stereo. */
    static const size_t layouts[][3] = {{3, 1, 3}, {2, 2, 2}, {4, 4, 4}, {1, 3, 3}, {2, 4, 2}};
    size_t inputs = layouts[_i / 2][0], masks = layouts[_i / 2][1], outputs = layouts[_i / 2][2];
    bool comb = _i % 2, true_stereo = _i / 2 == 4;
    float *values = rig_noise(1, TAPS * COLUMNS * masks), *in = rig_noise(2, LENGTH * inputs);
    float *out = rig_noise(3, LENGTH * outputs);
    rowband_engine *engine = engine_of_channels(values, masks, inputs, comb, NULL);
    ck_assert_uint_eq(rowband_engine_output_channels(engine), outputs);
    rowband_engine_process(engine, in, out, LENGTH);
    for (size_t output = 0; output < outputs; output++) {
        double truth[LENGTH] = {0};
        for (size_t input = 0; input < inputs; input++)
            if (true_stereo || inputs == 1 || input == output)
                add_route(values, masks, true_stereo ? 2 * input + output : output % masks,
                          in + input, inputs, output, comb, truth);
        ck_assert_double_lt(reference_error_db(out + output, outputs, truth, LENGTH), -90);
    }
    rowband_engine_free(engine);
    free(values);
    free(in);
    free(out);
}
END_TEST

/* Its later levels carry a sum from one block to the next, for each channel. */
START_TEST(a_long_still_mask_keeps_its_channels_apart)
{
    const size_t taps = 6000, length = 8000, blocks[] = {16, 24, 64};
    float *values = rig_noise(1, 2 * taps), *x = rig_noise(2, length);
    float *out = rig_noise(3, 2 * length);
    double *positions = calloc(length, sizeof *positions), *truth = calloc(length, sizeof *truth);
    rowband_preset *preset = rowband_preset_from_bank(values, taps, 1, 2, NULL);
    const rowband_option options[] = {{ROWBAND_OPTION_BLOCK, (double)blocks[_i]},
                                      {ROWBAND_OPTION_END, 0}};
    rowband_engine *engine = rowband_engine_new(preset, RIG_RATE, 1, options, NULL);
    rowband_engine_process(engine, values, out, 3333);
    rowband_engine_reset(engine, 0);
    rowband_engine_process(engine, x, out, length);
    for (size_t channel = 0; channel < 2; channel++) {
        const reference_bank bank = {values + channel * taps, taps, 1, 0, 1, false};
        reference_stream(&bank, true, positions, x, length, truth);
        ck_assert_double_lt(reference_error_db(out + channel, 2, truth, length), -120);
    }
    rowband_engine_free(engine);
    rowband_preset_free(preset);
    free(values);
    free(x);
    free(out);
    free(positions);
    free(truth);
}
END_TEST

START_TEST(a_quiet_channel_keeps_to_the_tolerance)
{
    const size_t taps = 127, columns = 256;
    float *sweep = reference_sweep(taps, columns),
          *values = calloc(2 * taps * columns, sizeof *values);
    ck_assert_ptr_nonnull(values);
    for (size_t i = 0; i < taps * columns; i++) {
        sweep[i] *= _i ? 1e-17F : 0.01F;
        values[i / taps * 2 * taps] = _i ? 0 : 1;
        values[(i / taps * 2 + 1) * taps + i % taps] = sweep[i];
    }
    rowband_preset *preset = rowband_preset_from_bank(values, taps, columns, 2, NULL);
    rowband_preset_set(preset, "motion", "{lfo: sine, rate: 2, phase: 0.2}", NULL);
    rowband_preset_set(preset, "mask.interpolation", "cubic", NULL);
    rowband_engine *engine = rowband_engine_new(preset, RIG_RATE, 1, NULL, NULL);
    float *x = rig_noise(1, LENGTH), out[2 * LENGTH];
    double positions[LENGTH], truth[LENGTH];
    rowband_engine_process(engine, x, out, LENGTH);
    rowband_stage_motion(engine, 0, 0, 1, LENGTH, positions);
    reference_stream(&(reference_bank){sweep, taps, columns, 0, 3, false}, false, positions, x,
                     LENGTH, truth);
    ck_assert_double_lt(reference_error_db(out + 1, 2, truth, LENGTH), -90);
    rowband_engine_free(engine);
    rowband_preset_free(preset);
    free(sweep);
    free(values);
    free(x);
}
END_TEST

START_TEST(other_layouts_are_refused)
{
    float *values = rig_noise(1, TAPS * COLUMNS * 3);
    rowband_error error;
    ck_assert_ptr_null(engine_of_channels(values, 3, 2, false, &error));
    ck_assert_ptr_nonnull(strstr(error.message, "3 channels cannot filter 2"));
    free(values);
}
END_TEST

START_TEST(stages_run_in_series_on_one_clock)
{
    rowband_engine *engine = rig_engine_of(
        "rowband: 1\n"
        "stages:\n"
        "  - {mask: {matrix: [[0, 0], [0, 0], [1, -2], [3, 1]], origin: 2}, form: comb,\n"
        "     motion: {lfo: triangle, rate: 100}, mix: 0.25, gain: -6}\n"
        "  - {mask: {matrix: [[0, 0], [2, 0], [1, 4]], origin: 1}, motion: {lfo: saw, rate: 70}}\n",
        1);
    const reference_bank banks[] = {{(float[]){0, 0, 1, 3, 0, 0, -2, 1}, 4, 2, 2, 1, false},
                                    {(float[]){0, 2, 1, 0, 0, 4}, 3, 2, 1, 1, false}};
    float *x = rig_noise(1, LENGTH), *y = rig_run(engine, x, NULL, LENGTH, 100);
    ck_assert_uint_eq(rowband_engine_latency(engine), 3);
    ck_assert_double_eq(rowband_engine_get(engine, ROWBAND_TAIL), 2);
    double positions[LENGTH], truth[LENGTH];
    for (size_t stage = 0; stage < 2; stage++) {
        rowband_stage_motion(engine, stage, 0, 1, LENGTH, positions);
        reference_stream(&banks[stage], stage == 0, positions, x, LENGTH, truth);
        for (size_t n = 0; n < LENGTH; n++)
            x[n] = (float)(pow(10, -0.3) * (0.25 * truth[n] + 0.75 * x[n]));
    }
    ck_assert_double_lt(reference_error_db(y, 1, truth, LENGTH), -90);
    rowband_engine_free(engine);
    free(x);
    free(y);
}
END_TEST

START_TEST(bad_options_are_refused)
{
    const rowband_option bad[] = {{ROWBAND_OPTION_BLOCK, 15},      {ROWBAND_OPTION_BLOCK, 64.5},
                                  {ROWBAND_OPTION_BLOCK, 1e9},     {ROWBAND_OPTION_BANDS, -2},
                                  {ROWBAND_OPTION_PATH, 4},        {ROWBAND_OPTION_FORM, NAN},
                                  {ROWBAND_OPTION_TOLERANCE, -60}, {(rowband_option_key)99, 0}};
    rowband_engine *engine = rig_engine_of("{rowband: 1, mask: {matrix: [[1]]}}", 1);
    rowband_error error;
    const rowband_option options[] = {bad[_i], {ROWBAND_OPTION_END, 0}};
    ck_assert_ptr_null(rowband_engine_copy(engine, options, &error));
    ck_assert_int_eq(error.status, ROWBAND_ERROR_ARGUMENT);
    rowband_engine_free(engine);
}
END_TEST

/* A one-tap mask on constant input plays its own weights, which `positions` makes a bent ramp. */
START_TEST(limited_bands_leave_out_what_inspection_says)
{
    rowband_engine *engine =
        rig_engine_of(_i ? "{rowband: 1, mask: {matrix: [[1, 3, 2]]}, motion: {control: 0}}"
                         : "{rowband: 1, mask: {matrix: [[1, 3]]}, motion: {control: 0}}",
                      1);
    double positions[64], truth[64], left_out[3];
    float sound[64];
    for (size_t n = 0; n < 64; n++) {
        positions[n] = pow((double)n / 63, 2);
        truth[n] = _i ? fmin(1 + 4 * positions[n], 4 - 2 * positions[n]) : 1 + 2 * positions[n];
    }
    ck_assert_int_eq(rowband_stage_bands(engine, 0, positions, 3, left_out), ROWBAND_OK);
    for (int band = 0; band < 3; band++) {
        const rowband_option options[] = {{ROWBAND_OPTION_BANDS, band}, {ROWBAND_OPTION_END, 0}};
        rowband_engine *limited = rowband_engine_copy(engine, options, NULL);
        for (size_t n = 0; n < 64; n++)
            sound[n] = 1;
        rowband_engine_process_at(limited, sound, positions, sound, 64);
        ck_assert_double_eq_tol(reference_error_db(sound, 1, truth, 64), 10 * log10(left_out[band]),
                                0.2);
        ck_assert(band > 0 || fabsf(sound[0] - sound[63]) < 1e-5F);
        rowband_engine_free(limited);
    }
    rowband_engine_free(engine);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_layout_sends_each_input_where_it_should, 0, 10);
    tcase_add_loop_test(tests, a_long_still_mask_keeps_its_channels_apart, 0, 3);
    tcase_add_loop_test(tests, a_quiet_channel_keeps_to_the_tolerance, 0, 2);
    tcase_add_test(tests, other_layouts_are_refused);
    tcase_add_test(tests, stages_run_in_series_on_one_clock);
    tcase_add_loop_test(tests, bad_options_are_refused, 0, 8);
    tcase_add_loop_test(tests, limited_bands_leave_out_what_inspection_says, 0, 2);
}
