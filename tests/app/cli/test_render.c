#include "cli/fixture.h"
#include "sound/samples.h"

static const char *const blocks[] = {"", "--block 16", "--block 441", "--block 4096"};

START_TEST(a_delay_neither_shifts_the_start_nor_cuts_the_end)
{
    sound_file sound = silent_sound(WAV_16, 48000, 1, 1000);
    sound.samples[0] = sound.samples[999] = 0.5F;
    save_sound("in.wav", sound);
    save_taps_preset("delta.yaml", 513, 256, 1, 0);
    ck_assert_str_eq(run_ok("rowband render delta.yaml in.wav out.wav %s", blocks[_i]).err, "");
    assert_file_holds("out.wav", sound, 0);
    free(sound.samples);
}
END_TEST

START_TEST(every_16_bit_value_survives_a_unit_mask)
{
    sound_file sound = silent_sound(WAV_16, 44100, 1, 65536);
    for (size_t i = 0; i < sound.frames; i++)
        sound.samples[i] = (float)i / 32768 - 1;
    save_sound("in.wav", sound);
    ck_assert_str_eq(run_ok("rowband render unit.yaml in.wav out.wav && cmp in.wav out.wav").err,
                     "");
    free(sound.samples);
}
END_TEST

START_TEST(the_tail_is_kept_on_request_and_mentioned_otherwise)
{
    sound_file in = load_sound("in.wav");
    sound_file expected = silent_sound(0, 48000, 2, INPUT_FRAMES + ECHO_FRAMES);
    for (size_t i = 0; i < 2 * in.frames; i++) {
        expected.samples[i] += in.samples[i];
        expected.samples[i + 2 * ECHO_FRAMES] += in.samples[i] / 2;
    }
    const char *option = _i ? "--set tail=true" : "--tail";
    ck_assert_str_eq(run_ok("rowband render echo.yaml in.wav out.wav %s", option).err, "");
    assert_file_holds("out.wav", expected, 0);

    assert_refused(run_command("rowband render echo.yaml in.wav out.wav"), 0, "--tail");
    expected.frames = INPUT_FRAMES;
    assert_file_holds("out.wav", expected, 0);
    ck_assert_str_eq(run_ok("rowband render echo.yaml in.wav out.wav --set gain=-60").err, "");
    free(in.samples);
    free(expected.samples);
}
END_TEST

/* Release 1.0 had no band for a follower, and put shelves round it. */
START_TEST(de_ess_does_what_its_three_stages_did)
{
    save_text("old.yaml",
              "rowband: 1\nstages:\n"
              "- mask: {shape: lowshelf, cutoff: 3000, gain: -24, phase: minimum}\n"
              "- mask: {shape: highshelf, cutoff: 3500, gain: [0, -12], phase: minimum}\n"
              "  motion: {follow: {attack: 1 ms, release: 30 ms, floor: -31, ceiling: -18}}\n"
              "- mask: {shape: lowshelf, cutoff: 3000, gain: 24, phase: minimum}\n");
    run_ok("espeak-ng --stdout 'She sells six sea shells.' | sox - -e float dry.wav rate 48k "
           "treble 12 4k norm -3 && rowband render old.yaml dry.wav old.wav && "
           "rowband render de-ess dry.wav new.wav");
    sound_file dry = load_sound("dry.wav"), old = load_sound("old.wav"),
               now = load_sound("new.wav");
    double effect = 0, difference = 0;
    for (size_t n = 0; n < dry.frames; n++) {
        effect += pow(old.samples[n] - dry.samples[n], 2);
        difference += pow(old.samples[n] - now.samples[n], 2);
    }
    ck_assert_double_lt(10 * log10(difference / effect), -15);
    free(dry.samples);
    free(old.samples);
    free(now.samples);
}
END_TEST

/* The voice is a tone from 0.25 s to its end at 0.5 s, at the music's rate or at another. */
START_TEST(a_side_chain_keeps_time_and_is_silent_past_its_end)
{
    int rate = _i ? 11025 : 48000;
    sound_file voice = silent_sound(WAV_16, rate, 2, (size_t)rate / 2);
    for (size_t n = voice.frames / 2; n < voice.frames; n++)
        voice.samples[2 * n + 1] = (float)(0.5 * sin(2 * RB_PI * 1000 * (double)n / rate));
    save_sound("voice.wav", voice);
    sound_file music = silent_sound(WAV_24, 48000, 1, 48000);
    for (size_t n = 0; n < music.frames; n++)
        music.samples[n] = 0.5F;
    save_sound("music.wav", music);
    const char *duck = "rowband render duck:attack=1ms,release=10ms music.wav";
    ck_assert_str_eq(run_ok("%s out.wav --side voice.wav", duck).err, "");
    sound_file out = load_sound("out.wav");
    static const double expected[][2] = {{0.245, 0.5}, {0.255, 0.1}, {0.5, 0.1}, {0.6, 0.5}};
    for (size_t i = 0; i < RB_COUNT(expected); i++)
        ck_assert_double_eq_tol(out.samples[(size_t)(expected[i][0] * 48000)], expected[i][1],
                                1e-4);

    assert_refused(run_command("%s out.wav", duck), 1, "--side FILE");
    assert_refused(run_command("%s voice.wav --side voice.wav", duck), 1, "the side chain");
    assert_refused(run_command("%s out.wav --side none.wav", duck), 1, "none.wav");
    assert_refused(run_command("rowband render unit.yaml in.wav out.wav --side voice.wav"), 0,
                   "unused");
    free(voice.samples);
    free(music.samples);
    free(out.samples);
}
END_TEST

START_TEST(empty_and_one_frame_files_keep_their_length)
{
    save_noise("in.wav", WAV_24, 22050, 3, (size_t)_i);
    command_result result = run_ok("rowband render sweep in.wav out.wav --json --normalize");
    ck_assert_double_eq(json_number(result.out, "frames", NULL), _i);
    assert_files_match("out.wav", "in.wav", 2);
}
END_TEST

START_TEST(a_mono_mask_filters_64_channels_with_no_crosstalk)
{
    sound_file sound = silent_sound(WAV_16, 7, 64, 700);
    for (size_t channel = 0; channel < 64; channel++)
        sound.samples[channel * 10 * 64 + channel] = 0.5F;
    save_sound("in.wav", sound);
    save_taps_preset("half.yaml", 100, 50, 0.5, 0);
    run_ok("rowband render half.yaml in.wav out.wav");
    for (size_t i = 0; i < 64 * sound.frames; i++)
        sound.samples[i] /= 2;
    assert_file_holds("out.wav", sound, 0);
    free(sound.samples);
}
END_TEST

START_TEST(nan_and_infinity_count_as_zero_with_a_warning)
{
    sound_file sound = noise_sound(WAV_FLOAT, 48000, 1, 5000);
    sound.samples[1000] = sound.samples[2000] = 0;
    save_sound("clean.wav", sound);
    sound.samples[1000] = NAN;
    sound.samples[2000] = INFINITY;
    save_sound("in.wav", sound);
    assert_contains(run_ok("rowband render sweep in.wav out.wav").err, "2 samples were NaN");
    run_ok("rowband render sweep clean.wav expected.wav && cmp out.wav expected.wav");
    free(sound.samples);
}
END_TEST

START_TEST(a_formula_that_goes_nan_is_reported)
{
    assert_contains(
        run_ok("rowband render sweep in.wav out.wav --set 'motion.formula=sqrt(0.5-t)'").err,
        "last good position");
}
END_TEST

START_TEST(overs_saturate_and_the_advised_gain_fits)
{
    sound_file sound = silent_sound(WAV_FLOAT, 48000, 1, 4800);
    for (size_t i = 0; i < sound.frames; i++)
        sound.samples[i] = 0.9F * (float)sin(2 * RB_PI * (double)i / 48);
    save_sound("in.wav", sound);
    double overs = 0;
    for (size_t i = 0; i < sound.frames; i++) {
        double loud = sound.samples[i] * pow(10, 6 / 20.0);
        overs += fabs(loud) > 1;
        sound.samples[i] = (float)rb_clamp(loud, -1, 1);
    }
    const char *line = "rowband render unit.yaml in.wav out.wav --json --format";
    command_result result = run_ok("%s %s --set gain=6", line, _i ? "s24" : "s16");
    ck_assert_double_eq(json_number(result.out, "clipped", NULL), overs);
    ck_assert_double_eq_tol(json_number(result.out, "peak", NULL), 1.7957, 1e-4);
    assert_contains(result.err, "3000 samples clipped");
    assert_contains(result.err, "--set gain=0.9"); /* -20 log 0.9 is 0.915 */
    assert_file_holds("out.wav", sound, _i ? 1e-6 : 0x1p-15);
    ck_assert_str_eq(run_ok("%s s16 --set gain=0.9", line).err, "");
    ck_assert_double_eq(json_number(run_ok("%s f32 --set gain=6", line).out, "clipped", NULL), 0);
    line =
        _i ? "rowband render unit.yaml in.wav out.ogg" : "rowband render unit.yaml in.wav out.mp3";
    assert_contains(run_ok("%s --set gain=6", line).err,
                    "will clip when played; use --set gain=0.9");
    ck_assert_str_eq(run_ok("%s --set gain=0.9", line).err, "");
    free(sound.samples);
}
END_TEST

START_TEST(a_huge_overload_gets_advice_that_works)
{
    const char *line = "rowband render unit.yaml in.wav out.wav --set mask.matrix=[1e12]";
    const char *advice = run_ok("%s", line).err;
    ck_assert_msg(!strstr(advice, "gain=") && strstr(advice, "--normalize"), "%s", advice);
    ck_assert_str_eq(run_ok("%s --normalize", line).err, "");
}
END_TEST

START_TEST(normalize_sets_the_peak_and_nothing_else)
{
    static const char *const levels[] = {"", "-6", "0"};
    static const double decibels[] = {-1, -6, 0};
    ck_assert_str_eq(
        run_ok("rowband render unit.yaml --normalize %s in.wav out.wav --set gain=20", levels[_i])
            .err,
        "");
    sound_file sound = load_sound("in.wav");
    double gain = pow(10, decibels[_i] / 20) / rb_peak(sound.samples, 2 * sound.frames);
    for (size_t i = 0; i < 2 * sound.frames; i++)
        sound.samples[i] *= (float)gain;
    assert_file_holds("out.wav", sound, 1.1 / 32768);
    free(sound.samples);
}
END_TEST

START_TEST(dither_is_small_and_the_same_for_any_block)
{
    run_ok("rowband render unit.yaml in.wav a.wav --dither && ! cmp a.wav in.wav");
    assert_files_match("a.wav", "in.wav", 0x1p-15);
    save_sound("in.wav", (sound_file){WAV_16, 8000, 1, 70000, (float[70000]){0}});
    run_ok("rowband render unit.yaml in.wav a.wav --dither --block 441");
    run_ok("rowband render unit.yaml in.wav b.wav --dither && cmp a.wav b.wav");
}
END_TEST

START_TEST(the_same_command_gives_the_same_bytes)
{
    run_ok("for n in 1 2; do for type in wav aiff; do rowband render wah in.wav $n.$type --format "
           "f32; "
           "done; ((n == 2)) || sleep 1; done; cmp 1.wav 2.wav && cmp 1.aiff 2.aiff");
}
END_TEST

START_TEST(json_describes_the_render)
{
    const char *json = run_ok("rowband render sweep in.wav out.wav --json --block 256").out;
    ck_assert_double_eq(json_number(json, "frames", NULL), INPUT_FRAMES);
    ck_assert_double_eq(json_number(json, "channels", NULL), 2);
    ck_assert_double_eq(json_number(json, "rate", NULL), 48000);
    ck_assert_double_gt(json_number(json, "engine_seconds", NULL), 0);
    ck_assert_double_ge(
        json_number(json, "blocks", "still") + json_number(json, "blocks", "bands") +
            json_number(json, "blocks", "terms") + json_number(json, "blocks", "direct"),
        INPUT_FRAMES / 256.0);
    assert_contains(run_ok("ROWBAND_SIMD=generic rowband render wah in.wav out.wav --json").out,
                    "\"simd\":\"generic\"");
}
END_TEST

START_TEST(percentages_are_of_the_sound_that_is_really_there)
{
    save_text("fade.yaml", "mask: {matrix: [[1, 0]]}\nmotion: {points: [[50%, 0], [50%, 1]]}\n");
    sound_file sound = noise_sound(WAV_16, 8000, 1, 1000);
    save_sound("in.wav", sound);
    run_ok("printf '\\xff\\xff\\xff\\xff' | dd of=in.wav bs=1 seek=40 conv=notrunc");
    run_ok("rowband render fade.yaml in.wav out.wav");
    memset(sound.samples + 500, 0, 500 * sizeof(float));
    assert_file_holds("out.wav", sound, 0);
    command_result piped = run_command("rowband render fade.yaml - piped.wav < <(cat in.wav)");
    ck_assert(piped.status == 1 && !file_exists("piped.wav"));
    assert_contains(piped.err, "50%");
    free(sound.samples);
}
END_TEST

START_TEST(a_truncated_file_is_rendered_with_a_warning)
{
    sound_file sound = load_sound("in.wav");
    sound.frames = 1000;
    assert_refused(run_command("truncate -s 4047 in.wav; rowband render unit.yaml in.wav out.wav"),
                   0, "truncated");
    assert_file_holds("out.wav", sound, 0);
    free(sound.samples);
}
END_TEST

START_TEST(plot_draws_a_picture_and_a_bad_name_costs_no_render)
{
    run_ok(
        "rowband render sweep in.wav out.wav --plot out.png && head -c 4 out.png | grep -aq PNG");
    assert_refused(run_command("rowband render sweep in.wav b.wav --plot b.gif"), 1, "b.gif");
    assert_refused(
        run_command("ln -s in.wav in.png; rowband render sweep in.wav b.wav --plot in.png"), 1,
        "same file");
    ck_assert(!file_exists("b.wav"));
}
END_TEST

void add_tests(TCase *tests)
{
    add_fixture(tests);
    tcase_add_loop_test(tests, a_delay_neither_shifts_the_start_nor_cuts_the_end, 0,
                        RB_COUNT(blocks));
    tcase_add_test(tests, de_ess_does_what_its_three_stages_did);
    tcase_add_test(tests, every_16_bit_value_survives_a_unit_mask);
    tcase_add_loop_test(tests, the_tail_is_kept_on_request_and_mentioned_otherwise, 0, 2);
    tcase_add_loop_test(tests, a_side_chain_keeps_time_and_is_silent_past_its_end, 0, 2);
    tcase_add_loop_test(tests, empty_and_one_frame_files_keep_their_length, 0, 2);
    tcase_add_test(tests, a_mono_mask_filters_64_channels_with_no_crosstalk);
    tcase_add_test(tests, nan_and_infinity_count_as_zero_with_a_warning);
    tcase_add_test(tests, a_formula_that_goes_nan_is_reported);
    tcase_add_loop_test(tests, overs_saturate_and_the_advised_gain_fits, 0, 2);
    tcase_add_test(tests, a_huge_overload_gets_advice_that_works);
    tcase_add_loop_test(tests, normalize_sets_the_peak_and_nothing_else, 0, 3);
    tcase_add_test(tests, dither_is_small_and_the_same_for_any_block);
    tcase_add_test(tests, the_same_command_gives_the_same_bytes);
    tcase_add_test(tests, json_describes_the_render);
    tcase_add_test(tests, percentages_are_of_the_sound_that_is_really_there);
    tcase_add_test(tests, a_truncated_file_is_rendered_with_a_warning);
    tcase_add_test(tests, plot_draws_a_picture_and_a_bad_name_costs_no_render);
}
