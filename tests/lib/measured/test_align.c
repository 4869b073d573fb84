/* `align` and `moving`, on sets whose every response is known between the measured ones too. */
#include "base/numbers.h"
#include "measured/measuring.h"
#include "measured/sofa_file.h"
#include "support/command.h"
#include "support/random.h"
#include "support/sound_file.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    RATE = 16000,
    COUNT = 24,
    TAPS = 1200,
    DIRECT_TAPS = 200,
    FRAMES = 3000
};

static const double step = 360.0 / COUNT;
static double responses[COUNT][2][TAPS];

/* A click with next to nothing above 0.8 of the Nyquist frequency. */
static double click(double lag)
{
    return exp(-lag * lag / 12) * cos(0.6 * lag);
}

static double arrival(double azimuth, size_t ear)
{
    return 80.3 + (ear ? 12 : -12) * sin(azimuth * DEGREE);
}

/* A ring of clicks that differ only in time. Each has a tail of its own noise, at this level. */
static void save_ring(double tail)
{
    random_source random = {5};
    double directions[COUNT][3];
    for (size_t i = 0; i < COUNT; i++) {
        memcpy(directions[i], (double[]){step * (double)i, 0, 1}, sizeof directions[i]);
        for (size_t ear = 0; ear < 2; ear++)
            for (size_t k = 0; k < TAPS; k++)
                responses[i][ear][k] = click((double)k - arrival(directions[i][0], ear)) +
                                       (k >= DIRECT_TAPS) * tail * random_between(&random, -1, 1);
    }
    save_head("set.sofa", RATE, COUNT, directions[0], TAPS, responses[0][0]);
    sound_file pairs = silent_sound(WAV_FLOAT, RATE, (size_t)2 * COUNT, TAPS);
    for (size_t i = 0; i < pairs.channels * TAPS; i++)
        pairs.samples[i] = (float)responses[i / 2 % COUNT][i % 2][i / pairs.channels];
    save_sound("set.wav", pairs);
    free(pairs.samples);
}

static double level_db(const double *taps, size_t first, size_t end)
{
    double energy = 0;
    for (size_t k = first; k < end; k++)
        energy += taps[k] * taps[k];
    return 10 * log10(energy);
}

START_TEST(an_arrival_slides_and_a_tail_keeps_its_level)
{
    save_ring(_i ? 0.05 : 0);
    rb_design *design = design_measured("mask: {sofa: set.sofa}", RATE, 1);
    for (size_t i = 0; i < (size_t)4 * COUNT; i++) {
        double azimuth = step * (double)i / 4, taps[TAPS], truth[DIRECT_TAPS];
        size_t ear = i / 4 % 2;
        mask_at(design, ear, (double[5]){azimuth}, TAPS, taps);
        for (size_t k = 0; k < DIRECT_TAPS; k++)
            truth[k] = click((double)k - arrival(azimuth, ear));
        ck_assert_double_lt(error_db(taps, truth, DIRECT_TAPS), -50);
        if (_i)
            ck_assert_double_eq_tol(level_db(taps, DIRECT_TAPS, TAPS),
                                    10 * log10(0.05 * 0.05 / 3 * (TAPS - DIRECT_TAPS)), 0.5);
        if (i % 4 == 0)
            ck_assert_double_lt(error_db(taps, responses[i / 4][ear], TAPS), -60);
    }
    rb_design_release(design);
}
END_TEST

/* From so slow that the delay rests within a step, to so fast that it leaves one every frame. */
START_TEST(the_engine_plays_a_sliding_arrival)
{
    static const double turns_a_second[] = {0, 0.05, 0.7, 9};
    static float x[FRAMES], y[2 * FRAMES];
    static double truth[FRAMES + DIRECT_TAPS], got[FRAMES];
    bool comb = _i % 2;
    double pace = 360 * turns_a_second[_i / 2] / RATE;
    save_ring(0);
    char text[200];
    snprintf(text, sizeof text,
             "form: %s\nmask: {sofa: set.sofa}\nmotion: {azimuth: {formula: '20 + %.17g * t'}}",
             comb ? "comb" : "conv", pace * RATE);
    rowband_engine *engine = engine_measured(text, RATE, 1, 128);
    random_source random = {(uint64_t)_i};
    random_fill(&random, x, FRAMES);
    for (size_t at = 0, count; at < FRAMES; at += count) {
        count = rb_min(1 + random_below(&random, 300), FRAMES - at);
        rowband_engine_process(engine, x + at, y + 2 * at, count);
    }
    size_t latency = rowband_engine_latency(engine);
    for (size_t ear = 0; ear < 2; ear++) {
        memset(truth, 0, sizeof truth);
        for (size_t n = 0; n < FRAMES - latency; n++) {
            double delay = arrival(20 + pace * (double)n, ear);
            for (size_t k = 0; k < DIRECT_TAPS; k++) {
                if (!comb)
                    truth[n + k] += click((double)k - delay) * x[n];
                else if (k <= n)
                    truth[n] += click((double)k - delay) * x[n - k];
            }
            got[n] = y[2 * (n + latency) + ear];
        }
        /* A conv's click is stretched along with the sound, by the rate at which it slides. */
        double stretch = comb ? 0 : 12 * pace * DEGREE;
        ck_assert_double_lt(error_db(got, truth, FRAMES - latency), 20 * log10(2e-3 + 2 * stretch));
    }
    rowband_engine_free(engine);
}
END_TEST

START_TEST(the_engine_adds_up_the_layers)
{
    static const char *const keys[] = {"", ", moving: 30 ms", ", moving: 30 ms, align: false"};
    save_ring(0.05);
    char text[200];
    snprintf(text, sizeof text, "form: %s\nmask: {sofa: set.sofa%s}\nmotion: {azimuth: 52}",
             _i % 2 ? "comb" : "conv", keys[_i / 2]);
    rb_design *design = design_measured(text, RATE, 1);
    rowband_engine *engine = engine_measured(text, RATE, 1, 64);
    for (size_t ear = 0; ear < 2; ear++) {
        double mask[TAPS], heard[TAPS];
        mask_at(design, ear, (double[5]){52}, TAPS, mask);
        impulse_response(engine, 1, 0, ear, TAPS, heard);
        ck_assert_double_lt(error_db(heard, mask, TAPS), -90);
    }
    rowband_engine_free(engine);
    rb_design_release(design);
}
END_TEST

START_TEST(a_still_tail_says_what_it_costs)
{
    save_ring(0.02);
    rb_design *design = design_measured("mask: {sofa: set.sofa, moving: 30 ms}", RATE, 1);
    static double heard[COUNT][2][TAPS];
    for (size_t i = 0; i < COUNT; i++)
        for (size_t ear = 0; ear < 2; ear++) {
            mask_at(design, ear, (double[5]){step * (double)i}, TAPS, heard[i][ear]);
            ck_assert_double_lt(error_db(heard[i][ear], responses[i][ear], 30 * RATE / 1000), -60);
            size_t late = 33 * RATE / 1000;
            ck_assert_double_lt(
                error_db(heard[i][ear] + late, responses[0][ear] + late, TAPS - late), -100);
        }
    rb_design_release(design);
    const char *said = strstr(
        run_ok("rowband inspect set.sofa:moving=30ms --rate %d 2>&1", RATE).out, "error of ");
    ck_assert_ptr_nonnull(said);
    ck_assert_double_eq_tol(strtod(said + strlen("error of "), NULL),
                            error_db(heard[0][0], responses[0][0], (size_t)COUNT * 2 * TAPS), 0.2);
}
END_TEST

/* Each speaker keeps the tail of its own direction. */
START_TEST(speakers_have_a_still_tail_each)
{
    save_ring(0.02);
    char text[200];
    snprintf(text, sizeof text, "mask: {%s, moving: 30 ms, speakers: stereo}\nmotion: {yaw: 45}",
             _i ? "impulses: set.wav, layout: ssr" : "sofa: set.sofa");
    rowband_engine *engine = engine_measured(text, RATE, 2, 64);
    for (size_t input = 0; input < 2; input++) {
        double heard[TAPS];
        impulse_response(engine, 2, input, 1, TAPS, heard);
        ck_assert_double_lt(error_db(heard, responses[input ? 19 : 23][1], 480), -60);
        ck_assert_double_lt(error_db(heard + 600, responses[input ? 22 : 2][1] + 600, 600), -90);
    }
    rowband_engine_free(engine);
}
END_TEST

START_TEST(so_does_a_plain_list_of_responses)
{
    save_ring(0.02);
    run_ok("sox set.wav first.wav remix 1 2; sox set.wav second.wav remix 3 4");
    sound_file first = load_sound("first.wav"), second = load_sound("second.wav");
    rowband_engine *engine = engine_measured(
        "mask: {impulses: [first.wav, second.wav], moving: 30 ms}\nmotion: {position: 1}", RATE, 1,
        64);
    double heard[TAPS];
    impulse_response(engine, 1, 0, 1, TAPS, heard);
    for (size_t k = 0; k < TAPS; k++)
        if (k < 480 || k >= 512)
            ck_assert_double_eq_tol(heard[k], (k < 480 ? second : first).samples[2 * k + 1], 1e-5);
    rowband_engine_free(engine);
    free(first.samples);
    free(second.samples);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, an_arrival_slides_and_a_tail_keeps_its_level, 0, 2);
    tcase_add_loop_test(tests, the_engine_plays_a_sliding_arrival, 0, 8);
    tcase_add_loop_test(tests, the_engine_adds_up_the_layers, 0, 6);
    tcase_add_test(tests, a_still_tail_says_what_it_costs);
    tcase_add_loop_test(tests, speakers_have_a_still_tail_each, 0, 2);
    tcase_add_test(tests, so_does_a_plain_list_of_responses);
}
