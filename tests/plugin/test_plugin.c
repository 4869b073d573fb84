/* The plug-in's ports, worker and state, with masks whose output can be written down. */
#include "plugin/host.h"
#include "plugin/ports.h"
#include "support/command.h"
#include "support/suite.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

enum {
    SETTLE = HOST_RATE / 2,
    ORIGIN = 2
};

#define CLOSE 1e-4

/* A gain of 1 at position 0 and of 0.5 at position 1, two samples late. */
static const char fader[] = "rowband: 1\n"
                            "mask: {matrix: [[0, 0], [0, 0], [1, 0.5]], origin: 2}\n"
                            "motion: {position: 1}\n";
static const char inverter[] = "rowband: 1\nmask: {matrix: [[-1]]}\n";

static float sound[SETTLE];

static void choose_text(host *plugin, const char *file, const char *text)
{
    char path[PATH_MAX];
    save_text(file, text);
    ck_assert_ptr_nonnull(realpath(file, path));
    host_choose(plugin, path);
}

/* The output for a constant 1, once every glide has ended. */
static double settled(host *plugin)
{
    for (int round = 0; round < 2; round++) {
        for (size_t i = 0; i < SETTLE; i++)
            sound[i] = 1;
        host_run(plugin, sound, NULL, SETTLE);
    }
    return sound[SETTLE - 1];
}

static host *new_fader(void)
{
    host *plugin = host_new(RB_LV2_MONO);
    choose_text(plugin, "fader.yaml", fader);
    ck_assert_double_eq_tol(settled(plugin), 0.5, CLOSE);
    return plugin;
}

START_TEST(each_port_does_its_job)
{
    host *plugin = new_fader();
    ck_assert_float_eq(*host_port(plugin, "latency"), ORIGIN);
    *host_port(plugin, "position") = 0.25F;
    ck_assert_double_eq_tol(settled(plugin), 0.5, CLOSE);
    *host_port(plugin, "manual") = 1;
    ck_assert_double_eq_tol(settled(plugin), 0.875, CLOSE);
    *host_port(plugin, "manual") = 0;
    *host_port(plugin, "mix") = 0.5F;
    ck_assert_double_eq_tol(settled(plugin), 0.75, CLOSE);
    *host_port(plugin, "gain") = -20;
    ck_assert_double_eq_tol(settled(plugin), 0.075, CLOSE);
    *host_port(plugin, "enable") = 0;
    ck_assert_double_eq_tol(settled(plugin), 1, CLOSE);
    host_free(plugin);
}
END_TEST

START_TEST(ports_build_on_the_presets_mix_and_gain_and_keep_to_their_range)
{
    host *plugin = host_new(RB_LV2_MONO);
    choose_text(plugin, "p.yaml", "rowband: 1\nmask: {matrix: [[0]]}\nmix: 0.5\ngain: -20\n");
    ck_assert_double_eq_tol(settled(plugin), 0.05, CLOSE);
    *host_port(plugin, "mix") = 0.5F;
    *host_port(plugin, "gain") = 20;
    ck_assert_double_eq_tol(settled(plugin), 0.75, CLOSE);
    *host_port(plugin, "mix") = 100;
    *host_port(plugin, "gain") = NAN;
    ck_assert_double_eq_tol(settled(plugin), 0.05, CLOSE);
    host_free(plugin);
}
END_TEST

START_TEST(any_block_size_keeps_channels_and_instances_apart)
{
    static const size_t sizes[] = {1, 0, 7, 256, 4097, 10000, 33};
    static float left[2][SETTLE];
    static float right[2][SETTLE];
    save_text("fader.yaml", fader);
    save_text("inverter.yaml", inverter);
    host *plugins[2];
    for (size_t p = 0; p < 2; p++) {
        setenv("ROWBAND_LV2_PRESET", p ? "inverter.yaml" : "fader.yaml", 1);
        plugins[p] = host_new(RB_LV2_STEREO);
        for (size_t i = 0; i < SETTLE; i++) {
            left[p][i] = sinf((float)i);
            right[p][i] = cosf((float)i / 3);
        }
    }
    size_t done = 0;
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; done += sizes[i++])
        for (size_t p = 0; p < 2; p++)
            host_run(plugins[p], left[p] + done, right[p] + done, sizes[i]);

    double worst = 0;
    for (size_t i = 0; i + ORIGIN < done; i++)
        worst = fmax(worst, fabsf(left[0][i + ORIGIN] - sinf((float)i) / 2) +
                                fabsf(right[0][i + ORIGIN] - cosf((float)i / 3) / 2) +
                                fabsf(left[1][i] + sinf((float)i)) +
                                fabsf(right[1][i] + cosf((float)i / 3)));
    ck_assert_double_lt(worst, CLOSE);
    host_free(plugins[0]);
    host_free(plugins[1]);
}
END_TEST

START_TEST(changes_of_preset_in_quick_succession_do_not_click)
{
    host *plugin = new_fader();
    float last = 0.5F;
    float steepest = 0;
    for (size_t i = 0; i < SETTLE; i++) {
        if (i % 500 == 0 && i <= 3000)
            choose_text(plugin, i % 1000 ? "fader.yaml" : "inverter.yaml",
                        i % 1000 ? fader : inverter);
        if (i == 4000)
            choose_text(plugin, "fader.yaml", fader);
        float sample = 1;
        host_run(plugin, &sample, NULL, 1);
        steepest = fmaxf(steepest, fabsf(sample - last));
        last = sample;
    }
    ck_assert_float_gt(steepest, 1e-4F);
    ck_assert_float_lt(steepest, 1e-3F);
    ck_assert_float_eq_tol(last, 0.5F, (float)CLOSE);
    assert_contains(host_announced(plugin), "fader.yaml");
    host_free(plugin);
}
END_TEST

START_TEST(a_broken_preset_is_logged_and_the_old_one_plays_on)
{
    host *plugin = new_fader();
    choose_text(plugin, "broken.yaml", "rowband: 1\nmusk: {matrix: [[1]]}\n");
    ck_assert_double_eq_tol(settled(plugin), 0.5, CLOSE);
    assert_contains(host_log(plugin), "musk");

    run_ok("sox -n -r 48000 -c 2 two.wav synth 16s sine 1000");
    choose_text(plugin, "two.yaml", "rowband: 1\nmask: {impulses: [two.wav]}\n");
    ck_assert_double_eq_tol(settled(plugin), 0.5, CLOSE);
    assert_contains(host_log(plugin), "use the stereo plug-in");
    assert_contains(host_announced(plugin), "fader.yaml");
    host_free(plugin);
}
END_TEST

START_TEST(state_brings_back_a_file_with_the_files_that_it_names)
{
    host *first = host_new(RB_LV2_MONO);
    save_text("taps.csv", "0.25\n");
    choose_text(first, "quarter.yaml", "rowband: 1\nmask: {matrix: taps.csv}\n");
    settled(first);
    host_save(first, "session");
    host_free(first);

    host *second = host_new(RB_LV2_MONO);
    host_restore(second, "session");
    ck_assert_str_eq(host_log(second), "");
    ck_assert_double_eq_tol(settled(second), 0.25, CLOSE);
    host_free(second);
}
END_TEST

START_TEST(state_keeps_a_file_that_has_gone_missing)
{
    host *plugin = new_fader();
    host_save(plugin, "session");
    host_free(plugin);
    run_ok("rm fader.yaml");

    plugin = host_new(RB_LV2_MONO);
    host_restore(plugin, "session");
    assert_contains(host_log(plugin), "fader.yaml");
    host_save(plugin, "later");
    run_ok("grep fader.yaml later/state.ttl");
    host_free(plugin);
}
END_TEST

START_TEST(a_shipped_preset_is_in_the_menu_and_is_saved_by_name)
{
    host *plugin = host_new(RB_LV2_MONO);
    settled(plugin);
    assert_contains(host_announced(plugin), "/sweep.yaml");
    host_pick(plugin, "wah");
    settled(plugin);
    assert_contains(host_announced(plugin), "/wah.yaml");
    host_save(plugin, "session");
    run_ok("grep '\"wah\"' session/state.ttl");
    host_free(plugin);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_test(tests, each_port_does_its_job);
    tcase_add_test(tests, ports_build_on_the_presets_mix_and_gain_and_keep_to_their_range);
    tcase_add_test(tests, any_block_size_keeps_channels_and_instances_apart);
    tcase_add_test(tests, changes_of_preset_in_quick_succession_do_not_click);
    tcase_add_test(tests, a_broken_preset_is_logged_and_the_old_one_plays_on);
    tcase_add_test(tests, state_brings_back_a_file_with_the_files_that_it_names);
    tcase_add_test(tests, state_keeps_a_file_that_has_gone_missing);
    tcase_add_test(tests, a_shipped_preset_is_in_the_menu_and_is_saved_by_name);
}
