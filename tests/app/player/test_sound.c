#include "player/studio.h"
#include "support/command.h"
#include "support/reference.h"
#include "support/suite.h"

#include "base/numbers.h"
#include "screen/keys.h"

#include <stdio.h>

#define UNIT "mask: {matrix: [[1]]}\n"
#define SIZE 16

static float ramp_signal(int64_t frame)
{
    return (float)(frame - 2048) / 1024;
}

static float silent_signal(int64_t frame)
{
    (void)frame;
    return 0;
}

static void press(studio *s, const char *keys)
{
    for (; *keys; keys++)
        rb_press_key(s->player, *keys);
    studio_settle(s);
}

START_TEST(a_mono_microphone_feeds_both_sides)
{
    save_text("p.yaml", UNIT);
    studio *s = studio_open("p.yaml", noise_signal, NULL);
    studio_run(s, 1024);
    for (size_t i = 0; i < 2 * s->frames; i++)
        ck_assert_float_eq_tol(s->heard[i], noise_signal((int64_t)i / 2), 1e-6F);
    studio_close(s);
}

START_TEST(the_ceiling_touches_only_what_is_above_it)
{
    save_text("p.yaml", UNIT);
    rowband_preset *preset = rowband_preset_load("p.yaml", NULL);
    rowband_engine *engine = rowband_engine_new(preset, STUDIO_RATE, 2, NULL, NULL);
    studio *s = studio_open("p.yaml", ramp_signal, NULL);
    studio_run(s, 4096);

    float unlimited[2 * 4096];
    for (size_t i = 0; i < RB_COUNT(unlimited); i++)
        unlimited[i] = ramp_signal((int64_t)i / 2);
    rowband_engine_process(engine, unlimited, unlimited, 4096);
    uint64_t overs = 0;
    for (size_t i = 0; i < RB_COUNT(unlimited); i++) {
        overs += fabsf(unlimited[i]) > 1;
        ck_assert_float_eq(s->heard[i], fmaxf(-1, fminf(1, unlimited[i])));
    }
    ck_assert_uint_gt(overs, 4000);
    ck_assert_uint_eq(rb_deck_clipped(rb_player_deck(s->player)), overs);
    studio_close(s);
    rowband_engine_free(engine);
    rowband_preset_free(preset);
}

/* Band k of this mask is a tap at lag k, whose gain goes k times round in SIZE samples. */
static float band_tap(unsigned bands, size_t lag, size_t column)
{
    return bands >> lag & 1 ? (float)cos(2 * RB_PI * (double)(lag * column) / SIZE) : 0;
}

static const struct {
    const char *keys;
    unsigned bands; /* one bit for each */
    bool comb;
} hearings[] = {
    {"0", 0x1, false},   {"1", 0x3, false},   {"3[", 0x7, false}, {"0]", 0x3, false},
    {"0s", 0x1, false},  {"2s", 0x4, false},  {"s]", 0x2, false}, {"1r", 0xc, false},
    {"1rr", 0x3, false}, {"2sa", 0xf, false}, {"c", 0xf, true},   {"c3s", 0x8, true},
    {"cc", 0xf, false},
};

START_TEST(the_keys_pick_bands_and_form)
{
    FILE *file = fopen("mask.csv", "w");
    float values[SIZE * SIZE];
    for (size_t lag = 0; lag < SIZE; lag++) {
        for (size_t column = 0; column < SIZE; column++) {
            fprintf(file, "%.9f%c", band_tap(0xf, lag, column), column + 1 < SIZE ? ',' : '\n');
            values[column * SIZE + lag] = band_tap(hearings[_i].bands, lag, column);
        }
    }
    fclose(file);
    save_text("p.yaml", "mask: {matrix: mask.csv}\n");
    studio *s = studio_open("p.yaml", noise_signal, NULL);
    studio_run(s, 1000);
    press(s, hearings[_i].keys);

    enum {
        LENGTH = 2048
    };
    size_t first = s->frames - LENGTH;
    float x[LENGTH];
    double positions[LENGTH];
    double y[LENGTH];
    for (size_t i = 0; i < LENGTH; i++) {
        x[i] = noise_signal((int64_t)(first + i));
        positions[i] = (double)((first + i) % SIZE) / SIZE;
    }
    reference_bank bank = {values, SIZE, SIZE, .order = 1, .wraps = true};
    reference_stream(&bank, hearings[_i].comb, positions, x, LENGTH, y);
    ck_assert_double_le(
        reference_error_db(s->heard + 2 * (first + SIZE), 2, y + SIZE, LENGTH - SIZE), -90);
    studio_close(s);
}

START_TEST(bypass_is_as_late_as_the_mask)
{
    save_text("p.yaml", "mask: {matrix: [[0, 0], [0, 0], [0.3, -1], [0.1, 0]], origin: 2}\n");
    studio *s = studio_open("p.yaml", noise_signal, NULL);
    press(s, _i ? "1s" : "");
    press(s, "b");
    for (size_t i = s->frames - 100; i < s->frames; i++)
        ck_assert_float_eq_tol(studio_sample(s, i), noise_signal((int64_t)i - 2), 1e-6F);
    studio_close(s);
}

START_TEST(silence_stays_silent_across_every_change)
{
    save_text("other.yaml", UNIT);
    studio *s = studio_open("sweep", silent_signal, NULL);
    for (const char *key = "c1srb,+bnp"; *key; key++)
        press(s, (char[]){*key, '\0'});
    ck_assert_uint_eq(s->loads, 2);
    ck_assert_float_eq(studio_largest_step(s, 0), 0);
    studio_close(s);
}

START_TEST(a_new_source_and_the_end_are_faded)
{
    save_text("p.yaml", UNIT);
    run_ok("sox -r 48000 -n -e float level.wav synth 0.1 square 1 vol 0.125");
    studio *s = studio_open("p.yaml", constant_signal, "level.wav");
    press(s, "");
    ck_assert_float_eq_tol(studio_last_sample(s), 0.125F, 1e-5F);
    press(s, "\t");
    ck_assert_str_eq(rb_player_state_of(s->player)->source, "mic");
    ck_assert_float_eq_tol(studio_last_sample(s), 0.5F, 1e-5F);
    ck_assert_double_le(studio_largest_step(s, 0), 1.1 * 0.375 / 960);

    rb_deck_fade_out(rb_player_deck(s->player));
    press(s, "");
    ck_assert(rb_deck_has_faded(rb_player_deck(s->player)));
    ck_assert_float_eq(studio_last_sample(s), 0);
    ck_assert_double_le(studio_largest_step(s, 0), 1.1 * 0.5 / 960);
    studio_close(s);
}

/* A tone at another rate keeps its pitch and level, through the seam too. */
START_TEST(a_loop_is_resampled)
{
    save_text("p.yaml", UNIT);
    run_ok("sox -r 44100 -n -e float tone.wav synth 0.1 sine 1000 vol 0.5");
    studio *s = studio_open("p.yaml", silent_signal, "tone.wav");
    studio_run(s, STUDIO_RATE / 4);
    double error = 0;
    for (size_t i = 0; i < s->frames; i++)
        error = fmax(error, fabs(studio_sample(s, i) - 0.5 * sin(2 * RB_PI * (double)i / 48)));
    ck_assert_double_le(error, 1e-4);
    studio_close(s);
}

START_TEST(a_loop_cut_anywhere_does_not_click)
{
    save_text("p.yaml", UNIT);
    run_ok("sox -r 48000 -n -e float tone.wav synth 0.105 sine 50 vol 0.5");
    studio *s = studio_open("p.yaml", silent_signal, "tone.wav");
    studio_run(s, STUDIO_RATE / 4);
    ck_assert_double_le(studio_largest_step(s, 0), 0.01);
    ck_assert_float_eq_tol(studio_sample(s, 5040 + 240), 0.5F, 1e-4F);
    studio_close(s);
}

void add_tests(TCase *tests)
{
    if (!has_program("sox"))
        skip_all("sox is not installed");
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_test(tests, a_mono_microphone_feeds_both_sides);
    tcase_add_test(tests, the_ceiling_touches_only_what_is_above_it);
    tcase_add_loop_test(tests, the_keys_pick_bands_and_form, 0, RB_COUNT(hearings));
    tcase_add_loop_test(tests, bypass_is_as_late_as_the_mask, 0, 2);
    tcase_add_test(tests, silence_stays_silent_across_every_change);
    tcase_add_test(tests, a_new_source_and_the_end_are_faded);
    tcase_add_test(tests, a_loop_is_resampled);
    tcase_add_test(tests, a_loop_cut_anywhere_does_not_click);
}
