#include "player/studio.h"
#include "support/command.h"
#include "support/suite.h"

#include "base/numbers.h"

#include <rowband/inspect.h>

#include <stdio.h>

#define UNIT "mask: {matrix: [[1]]}\n"
#define QUARTER "mask: {matrix: [[0.25]]}\n"
#define ROOMS "mask: {impulses: [a.wav, b.wav], normalize: true}\nmotion: {lfo: sine, rate: 0.7}\n"

/* The most that a change from 0.5 to 0.125 may step if it is spread over 20 ms. */
#define CLICK (1.1 * 0.375 / 960)

START_TEST(a_save_is_heard_without_a_click)
{
    static const char *const editors[] = {
        "cat new >p.yaml",
        "mv new p.yaml",
        "mv p.yaml p.yaml~ && cp new p.yaml && rm p.yaml~",
        "touch -r p.yaml new && cp -p new p.yaml",
    };
    save_text("p.yaml", "mask: {matrix: [[1.00]]}\n");
    save_text("new", QUARTER);
    studio *s = studio_open("p.yaml", constant_signal, NULL);
    studio_settle(s);
    ck_assert_float_eq_tol(studio_last_sample(s), 0.5F, 1e-5F);
    run_ok("sleep 0.02; %s", editors[_i]);
    studio_settle(s);
    ck_assert_float_eq_tol(studio_last_sample(s), 0.125F, 1e-5F);
    ck_assert_double_le(studio_largest_step(s, 0), CLICK);
    ck_assert_uint_eq(s->loads, 1);
    studio_close(s);
}

START_TEST(a_slow_editor_is_waited_for_and_then_heard_at_once)
{
    save_text("p.yaml", UNIT);
    studio *s = studio_open("p.yaml", constant_signal, NULL);
    run_ok("%s", _i ? "rm p.yaml" : ": >p.yaml");
    studio_run(s, STUDIO_RATE / 10);
    save_text("p.yaml", QUARTER);
    studio_run(s, STUDIO_RATE / 10); /* the studio's clock stands still while a preset loads */
    ck_assert_uint_eq(s->errors, 0);
    ck_assert_float_eq_tol(studio_last_sample(s), 0.125F, 1e-5F);
    studio_close(s);
}

START_TEST(a_broken_save_leaves_the_old_mask_playing)
{
    save_text("p.yaml", UNIT);
    studio *s = studio_open("p.yaml", constant_signal, NULL);
    save_text("p.yaml", QUARTER "gian: 3\n");
    studio_settle(s);
    assert_contains(s->last_error, "gian");
    ck_assert_uint_eq(s->errors, 1);
    ck_assert_float_eq_tol(studio_last_sample(s), 0.5F, 1e-5F);

    ck_assert_int_eq(remove("p.yaml"), 0);
    studio_settle(s);
    ck_assert_uint_eq(s->errors, 2);
    ck_assert_float_le(studio_largest_step(s, 0), 1e-5F);

    save_text("p.yaml", QUARTER);
    studio_settle(s);
    ck_assert_float_eq_tol(studio_last_sample(s), 0.125F, 1e-5F);
    studio_close(s);
}

START_TEST(files_that_the_preset_names_are_watched)
{
    save_text("a.csv", "1\n");
    save_text("p.yaml", "mask: {matrix: a.csv}\n");
    studio *s = studio_open("p.yaml", constant_signal, NULL);
    save_text("a.csv", "0.5\n");
    studio_settle(s);
    ck_assert_float_eq_tol(studio_last_sample(s), 0.25F, 1e-5F);

    save_text("p.yaml", "mask: {matrix: later.csv}\n");
    studio_settle(s);
    assert_contains(s->last_error, "later.csv");
    save_text("later.csv", "-1\n");
    studio_settle(s);
    ck_assert_float_eq_tol(studio_last_sample(s), -0.5F, 1e-5F);
    studio_close(s);
}

START_TEST(the_listeners_gain_and_mix_outlast_a_reload)
{
    save_text("p.yaml", QUARTER);
    studio *s = studio_open("p.yaml", constant_signal, NULL);
    rb_player_set(s->player, ROWBAND_CONTROL_GAIN, -14);
    rb_player_set(s->player, ROWBAND_CONTROL_MIX, 0.5);
    save_text("p.yaml", QUARTER "gain: -6\n");
    studio_settle(s);
    ck_assert_double_eq_tol(studio_last_sample(s), 0.1 * 0.5 * (0.5 * 0.25 + 0.5), 1e-5);
    save_text("p.yaml", QUARTER "gain: -6\nmix: 0\n");
    studio_settle(s);
    ck_assert_double_eq_tol(studio_last_sample(s), 0.1 * 0.5, 1e-5);
    studio_close(s);
}

START_TEST(a_saved_form_overrules_the_listeners)
{
    save_text("p.yaml", UNIT);
    studio *s = studio_open("p.yaml", constant_signal, NULL);
    rb_player_set_voicing(s->player, (rb_voicing){ROWBAND_COMB, RB_EVERY_BAND, RB_BANDS_UP_TO});
    static const struct {
        const char *saved;
        rowband_form heard;
    } steps[] = {
        {QUARTER, ROWBAND_COMB}, {UNIT "form: comb\n", ROWBAND_COMB}, {UNIT, ROWBAND_CONV}};
    for (size_t i = 0; i < RB_COUNT(steps); i++) {
        save_text("p.yaml", steps[i].saved);
        studio_settle(s);
        ck_assert_double_eq(rowband_stage_get(rb_player_engine(s->player), 0, ROWBAND_STAGE_FORM),
                            steps[i].heard);
    }
    studio_close(s);
}

static const char *const unchanged[] = {
    "mask: {shape: lowpass, cutoff: [300, 6000]}\nmotion: {lfo: sine, rate: 2}\n",
    "mask: {shape: bandpass, cutoff: [300, 3000]}\nmotion: {follow: {floor: -30, ceiling: -20}}\n",
    "mask: {matrix: [[1, 0, -1], [0.5, 1, 0], [0, 0.2, 1]]}\n",
    "boundary: cyclic\nmask: {matrix: [[1, 0, -1], [0.5, 1, 0], [0, 0.2, 1]]}\n",
    "form: conv\n" ROOMS,
    "form: comb\n" ROOMS,
    ("stages:\n- mask: {impulses: [a.wav], normalize: true}\n"
     "- mask: {shape: delay, time: [0.1, 0.101]}\n  motion: {lfo: random, rate: 1}\n"),
};

START_TEST(an_unchanged_reload_changes_nothing)
{
    /* The rooms do not die away, so that the oldest input counts as much as the newest. */
    run_ok("sox -R -r 48000 -n -e float both.wav synth 3 whitenoise vol 0.01 && "
           "sox both.wav a.wav trim 0 1.5 && sox both.wav b.wav trim 1.5");
    save_text("p.yaml", unchanged[_i]);
    save_text("same.yaml", unchanged[_i]);
    studio *reloaded = studio_open("p.yaml", noise_signal, NULL);
    studio_run(reloaded, 2 * STUDIO_RATE + 1000);
    size_t first = reloaded->frames;
    save_text("p.yaml", unchanged[_i]);
    studio_settle(reloaded);
    ck_assert_uint_eq(reloaded->loads, 1);

    studio *steady = studio_open("same.yaml", noise_signal, NULL);
    studio_run(steady, reloaded->frames);
    double error = 0;
    double energy = 0;
    for (size_t i = 2 * first; i < 2 * steady->frames; i++) {
        error += pow((double)reloaded->heard[i] - steady->heard[i], 2);
        energy += pow((double)steady->heard[i], 2);
    }
    ck_assert_double_gt(energy, 1e-3);
    ck_assert_double_le(10 * log10(error / energy + 1e-30), -90);
    studio_close(reloaded);
    studio_close(steady);
}

void add_tests(TCase *tests)
{
    if (!has_program("sox"))
        skip_all("sox is not installed");
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, a_save_is_heard_without_a_click, 0, 4);
    tcase_add_loop_test(tests, a_slow_editor_is_waited_for_and_then_heard_at_once, 0, 2);
    tcase_add_test(tests, a_broken_save_leaves_the_old_mask_playing);
    tcase_add_test(tests, files_that_the_preset_names_are_watched);
    tcase_add_test(tests, the_listeners_gain_and_mix_outlast_a_reload);
    tcase_add_test(tests, a_saved_form_overrules_the_listeners);
    tcase_add_loop_test(tests, an_unchanged_reload_changes_nothing, 0, RB_COUNT(unchanged));
}
