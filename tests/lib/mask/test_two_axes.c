/* An engine that moves a shape on two axes gives the definition's sound: through sweeps that stay
 * in a tile or cross several, jumps and rests. */
#include "base/numbers.h"
#include "engine/prepare/forecast.h"
#include "mask/masks.h"
#include "support/random.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    RATE = 8000,
    FRAMES = 3200,
    ROOM = 4096 /* for the latency */
};

static const struct {
    const char *mask, *axes[2];
} shapes[] = {
    {"shape: lowpass, slope: 12, cutoff: [150, 1500], q: [0.7, 5], phase: minimum",
     {"cutoff", "q"}},
    {"shape: peak, cutoff: [150, 1500], q: 2, gain: [-9, 9]", {"cutoff", "gain"}},
    /* Tiles with more columns than a segment has terms, and of very different lengths. */
    {"shape: lowpass, cutoff: [600, 1500], q: [2, 8], phase: minimum", {"cutoff", "q"}},
    {"shape: delay, time: [4 ms, 9 ms], gain: [-12, 0]", {"time", "gain"}},
};

/* Block, and the frames in a call. */
static const size_t pacings[][2] = {{16, 16}, {64, 64}, {256, 37}};

/* Frame and position: a drift, a rest, a jump, a rest, a rush and a drift. */
static const double paths[2][7][2] = {
    {{0, 0.02}, {800, 0.08}, {1200, 0.08}, {1200.5, 0.9}, {1600, 0.9}, {2000, 0.1}, {FRAMES, 0.3}},
    {{0, 0.99}, {400, 0.95}, {800, 0.9}, {1800, 0.9}, {2200, 0.2}, {2600, 0.2}, {FRAMES, 0.25}}};

static double position_at(size_t axis, size_t frame)
{
    const double(*from)[2] = paths[axis];
    while (from[1][0] < (double)frame)
        from++;
    return from[0][1] +
           (from[1][1] - from[0][1]) * ((double)frame - from[0][0]) / (from[1][0] - from[0][0]);
}

static void write_motion(char *text, size_t size, const char *const axes[2])
{
    size_t used = 0;
    for (size_t axis = 0; axis < 2; axis++) {
        used += (size_t)snprintf(text + used, size - used, "%s: {points: [", axes[axis]);
        for (size_t i = 0; i < RB_COUNT(paths[axis]); i++)
            used += (size_t)snprintf(text + used, size - used, "[%.17g, %g], ",
                                     paths[axis][i][0] / RATE, paths[axis][i][1]);
        used += (size_t)snprintf(text + used, size - used, "]}, ");
    }
}

static void follow_definition(const rb_design *design, const float *in, double out[2][FRAMES])
{
    const rb_bank *bank = design->stages[0].bank;
    for (size_t n = 0; n < FRAMES; n++) {
        float *taps = taps_at_point(design, 0, (double[]){position_at(0, n), position_at(1, n)});
        for (size_t k = 0; k < bank->taps; k++) {
            size_t later = n + k - bank->origin, earlier = n + bank->origin - k;
            if (later < FRAMES)
                out[0][later] += (double)taps[k] * in[n];
            if (earlier < FRAMES)
                out[1][n] += (double)taps[k] * in[earlier];
        }
        free(taps);
    }
}

static double error_db(rowband_engine *engine, size_t call, const float *in, const double *wanted)
{
    static float out[FRAMES + ROOM];
    size_t latency = rowband_engine_latency(engine);
    ck_assert_uint_le(latency, ROOM);
    for (size_t at = 0; at < FRAMES + latency; at += call)
        rowband_engine_process(engine, in + at, out + at, rb_min(call, FRAMES + latency - at));
    double error = 0, energy = 0;
    for (size_t n = 0; n < FRAMES; n++) {
        error += pow(out[latency + n] - wanted[n], 2);
        energy += wanted[n] * wanted[n];
    }
    return 10 * log10(error / energy);
}

START_TEST(the_sound_is_the_definitions)
{
    static const char *const forms[] = {"conv", "comb"};
    static float in[FRAMES + ROOM];
    static double wanted[2][FRAMES];
    memset(wanted, 0, sizeof wanted);
    random_fill(&(random_source){(uint64_t)_i}, in, FRAMES);
    char motion[900], text[1200];
    write_motion(motion, sizeof motion, shapes[_i].axes);
    rb_design *design = design_moving_mask(shapes[_i].mask, motion, RATE);
    follow_definition(design, in, wanted);
    rb_design_release(design);

    for (size_t form = 0; form < 2; form++) {
        snprintf(text, sizeof text, "rowband: 1\nform: %s\nmask: {%s}\nmotion: {%s}\n", forms[form],
                 shapes[_i].mask, motion);
        rowband_preset *preset = rowband_preset_parse(text, strlen(text), NULL, NULL);
        rowband_engine *first = rowband_engine_new(preset, RATE, 1, NULL, NULL);
        ck_assert_ptr_nonnull(first);
        for (size_t i = 0; i < RB_COUNT(pacings); i++) {
            const rowband_option options[] = {{ROWBAND_OPTION_BLOCK, (double)pacings[i][0]},
                                              {ROWBAND_OPTION_END, 0}};
            rowband_engine *engine = rowband_engine_copy(first, options, NULL);
            ck_assert_ptr_nonnull(engine);
            double db = error_db(engine, pacings[i][1], in, wanted[form]);
            ck_assert_msg(db < -90, "%s at block %zu is off by %.1f dB", forms[form], pacings[i][0],
                          db);
            rowband_engine_free(engine);
        }
        rowband_engine_free(first);
        rowband_preset_free(preset);
    }
}
END_TEST

START_TEST(the_forecast_takes_in_the_spectra_of_tiles)
{
    static const char mask[] = "shape: peak, cutoff: [200, 5000], gain: [-12, 12], q: 2",
                      motion[] = "cutoff: {lfo: sine, rate: 2}, gain: {lfo: sine, rate: 0.3}";
    rb_design *design = design_moving_mask(mask, motion, 48000);
    const rb_bank *bank = design->stages[0].bank;
    rb_stage_size size = {bank->width, bank->columns, 1, rb_bank_bytes(bank), 1, 1, true};
    rb_design_release(design);
    char text[300];
    snprintf(text, sizeof text, "rowband: 1\nmask: {%s}\nmotion: {%s}\n", mask, motion);
    rowband_preset *preset = rowband_preset_parse(text, strlen(text), NULL, NULL);
    const rowband_option options[] = {{ROWBAND_OPTION_BLOCK, 256}, {ROWBAND_OPTION_END, 0}};
    rowband_engine *engine = rowband_engine_new(preset, 48000, 1, options, NULL);
    ck_assert_ptr_nonnull(engine);
    double taken = rowband_engine_get(engine, ROWBAND_MEMORY) - (double)size.bank_bytes;
    ck_assert_double_eq_tol(log2(rb_engine_forecast(&size, 256) / taken), 0, 0.5);
    rowband_engine_free(engine);
    rowband_preset_free(preset);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_forecast_takes_in_the_spectra_of_tiles);
    tcase_add_loop_test(tests, the_sound_is_the_definitions, 0, RB_COUNT(shapes));
}
