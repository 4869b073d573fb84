#include "support/command.h"
#include "support/live_rig.h"
#include "support/suite.h"

#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

/* ALSA is given one card, and JACK and PipeWire one server each, none of which exists. */
static void hide_devices(void)
{
    save_text("alsa.conf", "pcm.absent { type hw card 31 }\n");
    char *path = realpath("alsa.conf", NULL);
    setenv("ALSA_CONFIG_PATH", path, 1);
    setenv("JACK_DEFAULT_SERVER", "rowband-test-absent", 1);
    setenv("PIPEWIRE_REMOTE", "rowband-test-absent", 1);
    setenv("JACK_NO_START_SERVER", "1", 1);
    free(path);
}

static const struct {
    const char *words, *message;
    int status;
} refusals[] = {
    {"devices", "no sound device", 1},
    {"live sweep", "no sound input device", 1},
    {"live sweep --record kept.wav --seconds 1", "no sound input device", 1},
    {"audition sweep", "--record FILE --seconds S", 1},
    {"audition sweep --record kept.wav", "--record FILE --seconds S", 1},
    {"audition sweep --source mic --record kept.wav --seconds 1", "no sound input device", 1},
    {"audition sweep kept.wav --source saw", "not both", 2},
    {"audition swep --record kept.wav --seconds 1", "sweep", 1},
    {"audition sweep absent.wav --record kept.wav --seconds 1", "absent.wav", 1},
    {"audition sweep empty.wav --record kept.wav --seconds 1", "no sound to loop", 1},
    {"audition sweep kept.wav --record ./kept.wav --seconds 1", "choose another name", 1},
    {"audition room.yaml --record kept.wav --seconds 1", "choose another name", 1},
    {"audition sweep --record - --json --seconds 1", "standard output", 2},
    {"audition duck --record kept.wav --seconds 1", "--side FILE", 1},
    {"audition duck --side empty.wav --record kept.wav --seconds 1", "no sound to follow", 1},
    {"audition duck --side kept.wav --record kept.wav --seconds 1", "the side chain", 1},
    {"live sweep --tracker ypr:/head", "needs --osc", 2},
    {"live sweep --osc 9000 --tracker head", "ypr:/ADDRESS", 2},
    {"live sweep --osc 9000 --invert yaw,tilt", "yaw, pitch or roll", 2},
};

START_TEST(a_refusal_is_one_line_and_costs_no_file)
{
    save_text("room.yaml", "mask: {impulses: [kept.wav]}\n");
    run_ok("sox -r 48000 -n kept.wav synth 0.01 sine 500 && cp kept.wav copy.wav && "
           "sox -r 48000 -n empty.wav trim 0 0");
    command_result result = run_command("rowband %s", refusals[_i].words);
    ck_assert_int_eq(result.status, refusals[_i].status);
    assert_contains(result.err, refusals[_i].message);
    ck_assert_msg(count_lines(result.err) == 1, "%s", result.err);
    run_ok("cmp kept.wav copy.wav");
}

START_TEST(an_empty_alsa_configuration_is_no_crash)
{
    save_text("alsa.conf", "");
    command_result result = run_command("rowband devices");
    ck_assert_int_eq(result.status, 1);
    assert_contains(result.err, "no sound device");
}

START_TEST(a_file_is_looped_to_a_recording)
{
    save_text("p.yaml", "mask: {matrix: [[0.5]]}\n");
    run_ok("sox -r 48000 -n -e float loop.wav synth 0.25 sine 400 sine 1000 vol 0.5");
    const char *json =
        run_ok("rowband audition p.yaml loop.wav --record r.wav --seconds 20.5 --json").out;
    assert_contains(json, "\"frames\":984000");
    sound_file loop = load_sound("loop.wav");
    sound_file recorded = load_sound("r.wav");
    ck_assert_uint_eq(recorded.frames, 984000);
    float error = 0;
    for (size_t i = 0; i < 2 * recorded.frames; i++)
        error = fmaxf(error, fabsf(recorded.samples[i] - loop.samples[i % (2 * loop.frames)] / 2));
    ck_assert_float_le(error, 1e-6F);
    free(loop.samples);
    free(recorded.samples);
}

/* The second layout has 5.1's surrounds where 7.1 has its sides. */
START_TEST(a_smaller_sound_keeps_its_place_among_speakers)
{
    static const char *const sounds[][2] = {{"2", "stereo"}, {"6", "[30,-30,0,0,90,-90]"}};
    save_text("p.yaml", "mask: {sofa: default, speakers: 7.1, align: false}\n");
    run_ok("sox -R -r 44100 -c %s -n -e float in.wav synth 0.5 noise vol 0.02 fade 0.1 0.5 0.1 pad "
           "0 0.1",
           sounds[_i][0]);
    run_ok("rowband audition p.yaml in.wav --rate 44100 --record r.wav --seconds 0.6 && "
           "rowband render p.yaml in.wav rendered.wav --set mask.speakers='%s'",
           sounds[_i][1]);
    assert_files_match("r.wav", "rendered.wav", 1e-4);
}

/* The side chain ends at full level, and must neither be bent there nor come round again. */
START_TEST(a_side_chain_and_a_tempo_sound_as_in_a_render)
{
    save_text("p.yaml",
              "tempo: 128\nstages:\n"
              "- {mask: {matrix: [[1, 0.2]]}, motion: {follow: {input: side, release: 20 ms}}}\n"
              "- {mask: {matrix: [[1, 0.5]]}, motion: {lfo: sine, beats: 1/2}}\n");
    run_ok("sox -r 48000 -n -e float music.wav synth 1 sine 400 sine 1000 vol 0.5 && "
           "sox -r %d -n -e float voice.wav synth 0.25 sine 1 pad 0.25",
           _i ? 8000 : 48000);
    run_ok("rowband render p.yaml music.wav rendered.wav --side voice.wav && "
           "rowband audition p.yaml music.wav --side voice.wav --record r.wav --seconds 1");
    assert_files_match("r.wav", "rendered.wav", 1e-4);
}

static const char *const sources[] = {"noise", "clicks", "saw", "chirp", "drums"};

START_TEST(each_source_is_audible_and_has_headroom)
{
    save_text("p.yaml", "mask: {matrix: [[1]]}\n");
    run_ok("rowband audition p.yaml --source %s --rate 16000 --channels 1 --record r.wav "
           "--seconds 2",
           sources[_i]);
    sound_file recorded = load_sound("r.wav");
    ck_assert(recorded.rate == 16000 && recorded.channels == 1 && recorded.frames == 32000);
    float peak = 0;
    for (size_t i = 0; i < recorded.frames; i++)
        peak = fmaxf(peak, fabsf(recorded.samples[i]));
    ck_assert(peak > 0.1F && peak < 0.51F);
    free(recorded.samples);
}

START_TEST(no_source_clips_through_the_loudest_presets)
{
    static const char *const loudest[] = {"example-4-6", "seesaw"};
    for (size_t i = 0; i < RB_COUNT(loudest); i++) {
        command_result result =
            run_ok("rowband audition %s --source %s --record r.wav --seconds 4 --json", loudest[i],
                   sources[_i]);
        assert_contains(result.out, "\"clipped\":0,");
    }
}

/* Each preset is a plain gain, and the clicks are single samples of 0.3. The loudest built-in
 * sound, the drums, reaches 0.5. */
static const struct {
    const char *preset, *options;
    float click;
    const char *warning;
} gains[] = {
    {"mask: {matrix: [[1.9]]}\n", "", 0.57F, NULL},
    {"mask: {matrix: [[2.5]]}\n", "", 0.3F, "turned down by 8.0 dB"},
    {"mask: {matrix: [[10]]}\ngain: 20\n", "", 0.3F, "turned down by 40.0 dB"},
    {"mask: {matrix: [[2.5]]}\n", "--set mix=1", 0.75F, NULL},
};

START_TEST(a_preset_that_would_clip_is_turned_down_by_its_peak_gain)
{
    save_text("p.yaml", gains[_i].preset);
    command_result result =
        run_ok("rowband audition p.yaml --source clicks --record r.wav --seconds 0.5 %s",
               gains[_i].options);
    if (gains[_i].warning)
        assert_contains(result.err, gains[_i].warning);
    else
        ck_assert_ptr_null(strstr(result.err, "turned down"));
    sound_file recorded = load_sound("r.wav");
    ck_assert_float_eq_tol(recorded.samples[recorded.frames / 2 * recorded.channels],
                           gains[_i].click, 1e-4F);
    free(recorded.samples);
}

START_TEST(a_high_peak_gain_that_clips_nothing_is_left_alone)
{
    command_result result =
        run_ok("rowband audition seesaw --source drums --record r.wav --seconds 0.1");
    ck_assert_ptr_null(strstr(result.err, "turned down"));
}

void add_tests(TCase *tests)
{
    if (!has_program("sox"))
        skip_all("sox is not installed");
    if (file_exists("/dev/dsp"))
        skip_all("an OSS sound device cannot be hidden");
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_checked_fixture(tests, hide_devices, NULL);
    tcase_add_loop_test(tests, a_refusal_is_one_line_and_costs_no_file, 0, RB_COUNT(refusals));
    tcase_add_test(tests, an_empty_alsa_configuration_is_no_crash);
    tcase_add_test(tests, a_file_is_looped_to_a_recording);
    tcase_add_loop_test(tests, a_smaller_sound_keeps_its_place_among_speakers, 0, 2);
    tcase_add_loop_test(tests, a_side_chain_and_a_tempo_sound_as_in_a_render, 0, 2);
    tcase_add_loop_test(tests, each_source_is_audible_and_has_headroom, 0, RB_COUNT(sources));
    tcase_add_loop_test(tests, no_source_clips_through_the_loudest_presets, 0, RB_COUNT(sources));
    tcase_add_loop_test(tests, a_preset_that_would_clip_is_turned_down_by_its_peak_gain, 0,
                        RB_COUNT(gains));
    tcase_add_test(tests, a_high_peak_gain_that_clips_nothing_is_left_alone);
}
