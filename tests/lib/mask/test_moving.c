/* Designed masks in motion, through the engine. */
#include "base/numbers.h"
#include "mask/designed/fir.h"
#include "support/random.h"
#include "support/reference.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    RATE = 48000,
    FRAMES = 12000
};

/* Runs `frames` of one channel through a preset's text. The caller frees the output, which is
 * aligned with the input. */
static float *run_preset(const char *text, double rate, const float *in, size_t frames)
{
    rowband_error error;
    rowband_preset *preset = rowband_preset_parse(text, strlen(text), NULL, &error);
    ck_assert_msg(preset, "%s", error.message);
    rowband_engine *engine = rowband_engine_new(preset, rate, 1, NULL, &error);
    ck_assert_msg(engine, "%s", error.message);
    size_t latency = rowband_engine_latency(engine);
    float *out = calloc(frames + latency, sizeof *out);
    memcpy(out, in, frames * sizeof *out);
    rowband_engine_process(engine, out, out, frames + latency);
    memmove(out, out + latency, frames * sizeof *out);
    rowband_engine_free(engine);
    rowband_preset_free(preset);
    return out;
}

static double sine_lfo(double hz, int frame)
{
    return 0.5 - 0.5 * cos(2 * RB_PI * hz * frame / RATE);
}

/* The sharpest poles of the fourth order, damped by up to half as much. */
static double retuning(double x, double share)
{
    double damping = 2 * sin(RB_PI / 8) * x;
    return hypot(1 - x * x, damping) / hypot(1 - x * x, damping * pow(0.5, share));
}

static bool butterworth_sweep(void *context, rb_setting point, rb_gain_table *gains,
                              rowband_error *error)
{
    (void)context;
    (void)error;
    double cutoff = 300 * pow(20, point.along);
    for (size_t i = 0; i < gains->count; i++)
        gains->gain[i] = 1 / sqrt(1 + pow(gains->hz[i] / cutoff, 8)) *
                         retuning(gains->hz[i] / cutoff, point.across);
    return true;
}

START_TEST(a_sweep_matches_a_new_filter_for_every_sample)
{
    enum {
        TAPS = 511,
        ORIGIN = 255
    };
    bool comb = _i % 2 == 1, two_axes = _i >= 2;
    static float x[FRAMES];
    static double truth[FRAMES];
    random_source random = {5};
    random_fill(&random, x, FRAMES);

    rb_grids grids = {.rate = RATE};
    rb_response response = {.evaluate = butterworth_sweep};
    rb_fir fir = {.response = &response, .phase = RB_PHASE_LINEAR, .grids = &grids};
    for (int n = 0; n < FRAMES; n++)
        truth[n] = 0;
    for (int n = 0; n < FRAMES; n++) {
        float h[TAPS];
        ck_assert(rb_fir_design(&fir, (rb_setting){sine_lfo(2, n), two_axes ? sine_lfo(7, n) : 0},
                                TAPS, h));
        for (int k = 0; k < TAPS; k++) {
            int other = comb ? n - k + ORIGIN : n + k - ORIGIN;
            if (other >= 0 && other < FRAMES)
                truth[comb ? n : other] += (double)h[k] * x[comb ? other : n];
        }
    }
    rb_grids_release(&grids);

    char text[300];
    snprintf(text, sizeof text,
             "rowband: 1\nform: %s\nmask: {shape: lowpass, cutoff: [300, 6000], taps: 511%s}\n"
             "motion: {lfo: sine, rate: 2%s}\n",
             comb ? "comb" : "conv", two_axes ? ", q: [0.70710678, 1.41421356]" : "",
             two_axes ? ", q: {lfo: sine, rate: 7}" : "");
    float *y = run_preset(text, RATE, x, FRAMES);
    ck_assert_double_lt(reference_error_db(y, 1, truth, FRAMES), -90);
    free(y);
}
END_TEST

/* The delay grows by v = 0.04 s a second. A receding listener (comb) hears f (1 - v). A receding
 * source (conv) is heard at f / (1 + v), and its samples are spread thinner by as much. */
START_TEST(a_delay_ramp_shifts_the_pitch_and_adds_nothing_else)
{
    enum {
        SETTLE = 200
    };
    bool comb = _i % 2 == 1;
    double hz = _i < 2 ? 1000 : 12000;
    double ratio = comb ? 0.96 : 1 / 1.04;
    static float x[FRAMES];
    static double truth[FRAMES];
    for (int n = 0; n < FRAMES; n++) {
        x[n] = (float)sin(2 * RB_PI * hz * n / RATE);
        truth[n] = (comb ? 1 : ratio) * sin(2 * RB_PI * hz * ratio * n / RATE);
    }
    char text[200];
    snprintf(text, sizeof text,
             "rowband: 1\nform: %s\nmask: {shape: delay, time: [0, 10 ms]}\n"
             "motion: {points: [[0, 0], [0.25, 1]]}\n",
             comb ? "comb" : "conv");
    float *y = run_preset(text, RATE, x, FRAMES);
    ck_assert_double_lt(reference_error_db(y + SETTLE, 1, truth + SETTLE, FRAMES - SETTLE), -85);
    free(y);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_sweep_matches_a_new_filter_for_every_sample, 0, 4);
    tcase_add_loop_test(tests, a_delay_ramp_shifts_the_pitch_and_adds_nothing_else, 0, 4);
}
