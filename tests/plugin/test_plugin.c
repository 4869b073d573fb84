/* The plug-in's ports, worker and state, with masks whose output can be written down. */
#include "base/numbers.h"
#include "plugin/host.h"
#include "plugin/ports.h"
#include "support/command.h"
#include "support/suite.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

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

START_TEST(state_with_no_keys_brings_back_the_default)
{
    host *plugin = new_fader();
    host_restore_nothing(plugin);
    settled(plugin);
    assert_contains(host_announced(plugin), "/sweep.yaml");
    host_free(plugin);
}
END_TEST

static double white_noise_gain_db(host *plugin)
{
    double in = 0, out = 0;
    for (size_t i = 0; i < SETTLE; i++) {
        sound[i] = (float)(rb_random_at(1, i) >> 40) * 0x1p-24F - 0.5F;
        in += sound[i] * sound[i];
    }
    host_run(plugin, sound, NULL, SETTLE);
    for (size_t i = 0; i < SETTLE; i++)
        out += sound[i] * sound[i];
    return 10 * log10(out / in);
}

START_TEST(the_papers_example_is_turned_down_in_the_menu_and_in_a_session)
{
    host *plugin = host_new(RB_LV2_MONO);
    host_pick(plugin, "example-4-6");
    ck_assert_double_lt(white_noise_gain_db(plugin), 0);
    host_save(plugin, "session");
    choose_text(plugin, "fader.yaml", fader);
    ck_assert_double_eq_tol(settled(plugin), 0.5, CLOSE);
    host_restore(plugin, "session");
    ck_assert_double_lt(white_noise_gain_db(plugin), 0);
    host_free(plugin);
}
END_TEST

static const char pedal[] = "mask: {matrix: [[0, 1]]}\nmotion: {control: 0.125}\n";

START_TEST(position_drives_a_control_with_no_switch)
{
    host *plugin = host_new(RB_LV2_MONO);
    choose_text(plugin, "pedal.yaml", pedal);
    *host_port(plugin, "position") = 0.75F;
    ck_assert_double_eq_tol(settled(plugin), 0.75, CLOSE);
    host_save(plugin, "session");
    host_restore(plugin, "session");
    ck_assert_double_eq_tol(settled(plugin), 0.75, CLOSE);

    /* As release 1.0 saved it: unchanged, even when saved again, until Position is moved. */
    run_ok("sed -i '/stateVersion/d' session/state.ttl");
    host_restore(plugin, "session");
    ck_assert_double_eq_tol(settled(plugin), 0.125, CLOSE);
    host_save(plugin, "later");
    host_restore(plugin, "later");
    ck_assert_double_eq_tol(settled(plugin), 0.125, CLOSE);
    *host_port(plugin, "position") = 0.25F;
    ck_assert_double_eq_tol(settled(plugin), 0.25, CLOSE);
    host_free(plugin);
}
END_TEST

/* At 0 Hz, a low shelf gives its `gain` whatever its cutoff. */
START_TEST(the_axis_ports_take_the_axes_that_position_leaves)
{
    host *plugin = host_new(RB_LV2_MONO);
    choose_text(plugin, "shelf.yaml",
                "mask: {shape: lowshelf, cutoff: [3000, 4000], gain: [0, -12]}\n"
                "motion: {cutoff: {control: 0.5}, gain: {control: 1}}\n");
    ck_assert_double_eq_tol(rb_to_db(settled(plugin)), -12, 0.2);
    *host_port(plugin, "axis_1") = 0.25F;
    ck_assert_double_eq_tol(rb_to_db(settled(plugin)), -3, 0.2);
    *host_port(plugin, "axis_2") = 0; /* mix */
    ck_assert_double_eq_tol(settled(plugin), 1, CLOSE);
    *host_port(plugin, "axis_2") = -0.125F;
    ck_assert_double_eq_tol(rb_to_db(settled(plugin)), -3, 0.2);
    *host_port(plugin, "axis_1") = -0.125F;
    ck_assert_double_eq_tol(rb_to_db(settled(plugin)), -12, 0.2);
    host_free(plugin);
}
END_TEST

START_TEST(the_side_chain_is_followed_and_not_heard)
{
    static const char ducker[] = "mask: {matrix: [[1, 0.25]]}\n"
                                 "motion: {follow: {input: side, attack: 1 ms, release: 5 ms}}\n";
    static float side[SETTLE];
    for (size_t i = 0; i < SETTLE; i++)
        side[i] = i % 2 ? 4 : -4;
    host *plugin = host_new(RB_LV2_MONO_SIDE);
    choose_text(plugin, "ducker.yaml", ducker);
    ck_assert_double_eq_tol(settled(plugin), 1, CLOSE);
    host_connect(plugin, "side", side);
    ck_assert_double_eq_tol(settled(plugin), 0.25, CLOSE);
    host_free(plugin);

    plugin = new_fader();
    choose_text(plugin, "ducker.yaml", ducker);
    ck_assert_double_eq_tol(settled(plugin), 0.5, CLOSE);
    assert_contains(host_log(plugin), "use the side-chain plug-in");
    host_free(plugin);
}
END_TEST

/* The output for a constant 1 is the position, which is the part of a cycle that has gone by. */
static host *new_saw(const char *timing)
{
    run_ok("echo '{mask: {matrix: [[0, 1]]}, motion: {lfo: saw, %s}}' >saw.yaml", timing);
    setenv("ROWBAND_LV2_PRESET", "saw.yaml", 1);
    return host_new(RB_LV2_MONO);
}

static void play_ones(host *plugin, size_t frames)
{
    for (size_t i = 0; i < frames; i++)
        sound[i] = 1;
    host_run(plugin, sound, NULL, frames);
}

static host_song steady_song(int64_t frame)
{
    return (host_song){1, 100, frame, (double)frame * 100 / 60 / HOST_RATE, 4};
}

START_TEST(motions_keep_to_the_song_from_any_start_and_round_a_loop)
{
    host *plugin = new_saw(_i ? "rate: 0.1" : "beats: 16");
    double cycle = HOST_RATE * (_i ? 10 : 16 * 0.6);
    host_tell(plugin, 0, steady_song(100014));
    play_ones(plugin, 1000);
    ck_assert_double_eq_tol(sound[0], 100014 / cycle, 1e-5); /* a tick is 3e-5 */
    play_ones(plugin, 1000);
    ck_assert_double_eq_tol(sound[999], 102013 / cycle, 1e-5);

    host_tell(plugin, 300, steady_song(50000));
    play_ones(plugin, SETTLE);
    ck_assert_double_eq_tol(sound[299], 102313 / cycle, 1e-4);
    ck_assert_double_eq_tol(sound[301], sound[299], 1e-3);
    ck_assert_double_eq_tol(sound[10300], 60000 / cycle, 1e-5);
    host_free(plugin);
}
END_TEST

START_TEST(a_start_from_silence_is_in_place_at_once)
{
    host *plugin = new_saw("beats: 16");
    host_tell(plugin, 0, (host_song){0, 100, 0, 0, 4});
    play_ones(plugin, SETTLE);
    memset(sound, 0, sizeof sound);
    host_run(plugin, sound, NULL, SETTLE);
    host_tell(plugin, 0, steady_song(300000));
    play_ones(plugin, 1000);
    ck_assert_double_eq_tol(sound[0], 300000 / (HOST_RATE * 16 * 0.6), 1e-5);
    host_free(plugin);
}
END_TEST

START_TEST(an_echo_outlives_a_jump_in_silence)
{
    setenv("ROWBAND_LV2_PRESET", "delay:time=0.1", 1);
    host *plugin = host_new(RB_LV2_MONO);
    play_ones(plugin, 1000);
    memset(sound, 0, sizeof sound);
    host_run(plugin, sound, NULL, 3000);
    host_tell(plugin, 0, steady_song(300000));
    host_run(plugin, sound, NULL, 3000);
    ck_assert_double_eq_tol(sound[1300], 1, 0.01);
    host_free(plugin);
}
END_TEST

START_TEST(beats_follow_a_song_whose_tempo_has_changed_and_run_on_when_it_stops)
{
    host *plugin = new_saw("beats: 16");
    host_tell(plugin, 0, (host_song){1, 60, 1000000, 37, 4});
    play_ones(plugin, SETTLE);
    ck_assert_double_eq_tol(sound[12000], 5.25 / 16, 1e-5);
    host_tell(plugin, 0, (host_song){0, 240, 0, 0, 4});
    play_ones(plugin, SETTLE);
    ck_assert_double_eq_tol(sound[12000], 6.5 / 16, 1e-5);
    host_free(plugin);
}
END_TEST

START_TEST(in_a_metre_of_eighths_a_beat_is_what_the_tempo_counts)
{
    host *plugin = new_saw("beats: 16");
    static const double told[][2] = {{3.25, 3.5}, {6.5, 7}, {6.25, 7}}; /* see rb_counting */
    for (int i = 0; i < 2; i++) {
        host_tell(plugin, 0, (host_song){1, 60, 1000000 + i * SETTLE / 2, told[_i][i], 8});
        play_ones(plugin, SETTLE / 2);
    }
    host_tell(plugin, 0, (host_song){1, 60, 2000000, 8 + told[_i][0], 8});
    play_ones(plugin, SETTLE);
    ck_assert_double_eq_tol(sound[12000], (_i ? 7.5 : 11.5) / 16, 1e-5);
    host_free(plugin);
}
END_TEST

START_TEST(speed_and_depth_scale_the_motion)
{
    host *plugin = new_saw("rate: 0.01");
    *host_port(plugin, "speed") = 2;
    *host_port(plugin, "depth") = 0.5F;
    host_tell(plugin, 0, steady_song(10L * HOST_RATE));
    play_ones(plugin, SETTLE);
    ck_assert_double_eq_tol(sound[0], 0.25 + 0.5 * 0.2, 1e-5);

    /* A turn of the knob moves nothing at once, and the motion finds its place afterwards. */
    *host_port(plugin, "speed") = 4;
    play_ones(plugin, SETTLE);
    ck_assert_double_eq_tol(sound[12000], 0.25 + 0.5 * (0.21 + 0.01), 1e-5);
    play_ones(plugin, SETTLE);
    ck_assert_double_eq_tol(sound[12000], 0.25 + 0.5 * 0.45, 1e-5);
    host_free(plugin);
}
END_TEST

START_TEST(instances_share_a_preset_until_its_files_change)
{
    run_ok("sox -R -n -r 48000 a.wav synth 512s whitenoise && "
           "echo \"mask: {impulses: [$(yes a.wav, | head -200 | tr -d '\\n')]}\" >p.yaml");
    setenv("ROWBAND_LV2_PRESET", "p.yaml", 1);
    host *plugins[3];
    for (size_t i = 0; i < 3; i++) {
        if (i == 2)
            run_ok("sox -n -r 48000 a.wav trim 0 512s");
        plugins[i] = host_new(RB_LV2_MONO);
    }
#ifndef ROWBAND_SANITIZED
    ck_assert_double_lt(host_bytes(plugins[1]),
                        host_bytes(plugins[0]) - 200.0 * 512 * sizeof(float));
#endif
    double first = settled(plugins[0]);
    ck_assert_double_gt(fabs(first), 0.1);
    host_free(plugins[0]);
    ck_assert_double_eq(settled(plugins[1]), first);
    ck_assert_double_eq_tol(settled(plugins[2]), 0, CLOSE);
    host_free(plugins[1]);
    host_free(plugins[2]);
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
    tcase_add_test(tests, state_with_no_keys_brings_back_the_default);
    tcase_add_test(tests, the_papers_example_is_turned_down_in_the_menu_and_in_a_session);
    tcase_add_test(tests, position_drives_a_control_with_no_switch);
    tcase_add_test(tests, the_axis_ports_take_the_axes_that_position_leaves);
    tcase_add_test(tests, the_side_chain_is_followed_and_not_heard);
    tcase_add_loop_test(tests, motions_keep_to_the_song_from_any_start_and_round_a_loop, 0, 2);
    tcase_add_test(tests, a_start_from_silence_is_in_place_at_once);
    tcase_add_test(tests, an_echo_outlives_a_jump_in_silence);
    tcase_add_test(tests, beats_follow_a_song_whose_tempo_has_changed_and_run_on_when_it_stops);
    tcase_add_loop_test(tests, in_a_metre_of_eighths_a_beat_is_what_the_tempo_counts, 0, 3);
    tcase_add_test(tests, speed_and_depth_scale_the_motion);
    tcase_add_test(tests, instances_share_a_preset_until_its_files_change);
}
