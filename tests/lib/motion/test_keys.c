/* A preset's `motion`, from its text to its positions. */
#include "preset/preset.h"

#include "base/numbers.h"
#include "dsp/kernels.h"
#include "support/command.h"
#include "support/suite.h"

#include <stdio.h>

enum {
    RATE = 1000
};

static rb_design *design_with(const char *motion, double duration, rowband_error *error)
{
    char text[400];
    snprintf(text, sizeof text, "rowband: 1\nmask: {matrix: [[1, 2, 3, 4]]}\n%s%s\n",
             *motion ? "motion: " : "", motion);
    rowband_preset *preset = rowband_preset_parse(text, strlen(text), NULL, error);
    ck_assert_msg(preset, "%s", error->message);
    rb_design *design =
        rb_preset_design(preset, &(rb_design_request){RATE, -90, duration, 1}, error);
    rowband_preset_free(preset);
    return design;
}

static const struct {
    const char *motion;
    double position; /* half a second into four seconds of a steady -20 dB */
    bool uses_duration;
} good[] = {
    {"", 0, false},
    {"{position: 30%}", 0.3, false},
    {"{control: 0.5, glide: 10 ms, range: [2, 4]}", 3, false},
    {"{lfo: sine}", 1, false},
    {"{lfo: Saw, rate: 0.5 Hz, phase: 90 deg, spread: 0.1}", 0.5, false},
    {"{lfo: triangle, rate: 0.25, range: [1, 0]}", 0.75, false},
    {"{points: [[0, 0], [2.5, 1]]}", 0.2, false},
    {"{points: [[0, 0], [400 ms, 1]], loop: true}", 0.25, false},
    {"{points: [[0, 0], [50%, 100%]]}", 0.25, true},
    {"{points: [[1, 0.7]]}", 0.7, false},
    {"{points: points.csv}", 0.4, false},
    {"{formula: \"min(t^2, 1)\"}", 0.25, false},
    {"{formula: t / duration}", 0.125, true},
    {"{follow: }", 0.75, false},
    {"{follow: {attack: 1 ms, release: 1, floor: -30 dB, ceiling: 10}}", 0.25, false},
};

START_TEST(motions_are_read)
{
    save_text("points.csv", "time,position\n0,0.2\n1,0.6\n");
    rowband_error error = {0};
    rb_design *design = design_with(good[_i].motion, 4, &error);
    ck_assert_msg(design, "%s", error.message);
    ck_assert(design->uses_duration == good[_i].uses_duration);
    float sound[RATE];
    double positions[RATE];
    for (size_t i = 0; i < RATE; i++)
        sound[i] = 0.1F;
    rb_runner *runner = rb_runner_new(design->stages[0].motion, rb_kernels_best(), NULL);
    rb_runner_run(runner, 0, &(rb_heard){(const float *[]){sound}, 1, 1}, RATE, positions);
    ck_assert_double_eq_tol(positions[RATE / 2], good[_i].position, 1e-6);
    rb_runner_free(runner);
    rb_design_release(design);
}
END_TEST

static const struct {
    const char *motion, *cause;
} bad[] = {
    {"{rate: 2}", "needs one of"},
    {"{lfo: sine, position: 1}", "lfo"},
    {"{lfo: sien}", "sine"},
    {"{lfo: sine, rte: 2}", "'rate'"},
    {"{lfo: sine, rate: 501}", "500"},
    {"{position: 0, rate: 2}", "goes with 'lfo'"},
    {"{position: 0, range: [1]}", "2"},
    {"{points: [0, 1]}", "a time and a position"},
    {"{points: [[2, 0], [1, 1]]}", "in order of time"},
    {"{points: [[-1, 0]]}", "a time from 0"},
    {"{points: [[0, 0], [0, 1]], loop: true}", "a loop"},
    {"{points: [[0, 0], [50%, 1]]}", "length is not known"},
    {"{formula: t / duration}", "length is not known"},
    {"{formula: \"0,5\"}", "decimal comma"},
    {"{follow: {floor: -5}}", "below the ceiling"},
    {"{follow: {atack: 1}}", "'attack'"},
};

START_TEST(faults_are_named_with_their_line)
{
    rowband_error error = {0};
    ck_assert_ptr_null(design_with(bad[_i].motion, -1, &error));
    assert_contains(error.message, ":3:");
    error.message[strcspn(error.message, "\n")] = '\0'; /* the quoted line proves nothing */
    assert_contains(error.message, bad[_i].cause);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, motions_are_read, 0, RB_COUNT(good));
    tcase_add_loop_test(tests, faults_are_named_with_their_line, 0, RB_COUNT(bad));
}
