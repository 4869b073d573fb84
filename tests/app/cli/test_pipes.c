#include "cli/fixture.h"
#include "support/copying.h"

#define FFMPEG "ffmpeg -nostdin -v error "
#define RENDER " rowband render unit.yaml "
#define SOX_OF_UNKNOWN_LENGTH "tail -c +45 in.wav | sox -V1 -t s16 -r 48000 -c 2 - "

static const char *const pipelines[] = {
    FFMPEG "-i in.wav -f wav - |" RENDER "- out.wav",
    FFMPEG "-i in.wav -c:a pcm_f32le -rf64 always -f wav - |" RENDER "- out.wav",
    FFMPEG "-i in.wav -f flac - |" RENDER "- out.wav",
    FFMPEG "-i in.wav -f caf - |" RENDER "- out.wav",
    FFMPEG "-i in.wav -f au - |" RENDER "- out.wav",
    FFMPEG "-i in.wav -f wav - > saved.wav &&" RENDER "saved.wav out.wav",
    FFMPEG "-i in.wav -f wav - |" RENDER "- - | " FFMPEG "-i - out.wav",
    SOX_OF_UNKNOWN_LENGTH "-b 24 -t wav - |" RENDER "- out.wav",
    SOX_OF_UNKNOWN_LENGTH "-t aiff - |" RENDER "- out.wav",
    SOX_OF_UNKNOWN_LENGTH "-t wav - |" RENDER "- - --format f32 | sox -V1 -t wav - out.wav",
    RENDER "in.wav - | sox -t wav - out.wav",
    RENDER "in.wav - --format s24 | " FFMPEG "-i - out.wav",
    "cat in.wav |" RENDER "- - |" RENDER "- - > saved.wav &&" RENDER "saved.wav out.wav",
    RENDER "- - < in.wav > out.wav",
};

START_TEST(all_the_sound_passes_with_no_complaint)
{
    ck_assert_str_eq(run_ok("%s", pipelines[_i]).err, "");
    assert_files_match("out.wav", "in.wav", 1e-6);
}
END_TEST

START_TEST(json_stays_out_of_the_sound)
{
    command_result result = run_ok(RENDER "in.wav - --json | cmp - in.wav");
    ck_assert_double_eq(json_number(result.err, "frames", NULL), INPUT_FRAMES);
}
END_TEST

START_TEST(tags_after_the_sound_on_a_pipe_reach_a_wav_file)
{
    run_ok("{ cat in.wav; printf 'LIST\\x10\\0\\0\\0INFOINAM\\x04\\0\\0\\0End\\0'; } > tagged.wav");
    run_ok("printf '\\x7f' | dd of=tagged.wav bs=1 seek=6 conv=notrunc"); /* a RIFF size that covers
                                                                             it */
    run_ok("cat tagged.wav |" RENDER "- out.wav");
    assert_contains(run_ok("ffprobe -v error -show_entries format_tags out.wav").out, "title=End");
    assert_files_match("out.wav", "in.wav", 0);
}
END_TEST

/* The bit rate starts high and then drops, so a length guessed from the start is far too short. */
START_TEST(an_mp3_that_does_not_state_its_length_is_read_to_its_end)
{
    run_ok(FFMPEG "-i in.wav -af apad=whole_dur=5 -q:a 0 -f mp3 - > a.mp3");
    command_result result = run_ok(RENDER "a.mp3 out.wav --json");
    ck_assert_str_eq(result.err, "");
    ck_assert_double_eq_tol(json_number(result.out, "frames", NULL), 5 * 48000, 3 * 1152);
}
END_TEST

/* The reader's rig also loads each as an impulse response, and compares. */
START_TEST(files_that_were_written_to_a_pipe_are_whole_as_impulses_too)
{
    run_ok(FFMPEG "-i in.wav -f flac pipe:3 -f caf pipe:4 -q:a 0 -f mp3 pipe:5 3>0 4>1 5>2");
    for (int i = 0; i < 3; i++) {
        sound_file got = read_with_reader((char[]){(char)('0' + i), '\0'}, NULL);
        ck_assert_uint_ge(got.frames, INPUT_FRAMES);
        free(got.samples);
    }
}
END_TEST

static double level_of(sound_file sound, size_t channel)
{
    double energy = 0;
    for (size_t i = 0; i < sound.frames; i++)
        energy += pow(sound.samples[i * sound.channels + channel], 2);
    return sqrt(energy);
}

static void check_levels(const char *path, sound_file expected)
{
    sound_file got = load_sound(path);
    ck_assert_uint_eq(got.channels, expected.channels);
    for (size_t channel = 0; channel < got.channels; channel++)
        ck_assert_double_eq_tol(level_of(got, channel), level_of(expected, channel),
                                level_of(expected, 0) / 2);
    free(got.samples);
}

/* Each channel is a level of its own, which the lossy encoder keeps roughly. Vorbis is tried with
 * 3 to 8 channels, and then Opus with 6. */
START_TEST(surround_channels_stay_on_their_speakers_through_ogg)
{
    sound_file sound = silent_sound(WAV_16, 48000, _i < 9 ? (size_t)_i : 6, 9600);
    for (size_t i = 0; i < sound.channels * sound.frames; i++) {
        size_t frame = i / sound.channels;
        double hump = pow(sin(RB_PI * (double)frame / 9600), 2) * sin(RB_PI * (double)frame / 800);
        sound.samples[i] = (float)(0.1 * (double)(1 + i % sound.channels) * hump);
    }
    save_sound("maskless.wav", sound);
    run_ok("f=a.%s; " RENDER "maskless.wav $f &&" RENDER "$f ours.wav && " FFMPEG
           "-i $f theirs.wav",
           _i < 9 ? "ogg" : "opus");
    check_levels("ours.wav", sound);
    check_levels("theirs.wav", sound);
    free(sound.samples);
}
END_TEST

START_TEST(a_layout_that_flac_keeps_in_a_tag_is_kept_or_its_loss_is_told)
{
    const char *layout = _i ? "6.0" : "2.1";
    run_ok(FFMPEG "-f lavfi -i anullsrc=r=48000:cl=%s -t 0.01 a.flac &&" RENDER
                  "a.flac b.wav &&" RENDER "b.wav c.flac",
           layout);
    assert_contains(run_ok("ffprobe -v error -show_entries stream=channel_layout c.flac").out,
                    layout);
    assert_contains(run_ok(RENDER "c.flac d.ogg").err, "other speakers");
}
END_TEST

static const struct {
    const char *layout, *extension;
    bool is_kept;
} layouts[] = {{"2.1", "caf", true},
               {"4.0", "aiff", true},
               {"6.0", "caf", false},
               {"hexagonal", "aiff", false},
               {"2.1", "w64", false}};

START_TEST(other_containers_keep_a_layout_or_tell_of_its_loss)
{
    command_result result =
        run_ok(FFMPEG "-f lavfi -i anullsrc=r=48000:cl=%s -t 0.01 a.wav &&" RENDER
                      "a.wav b.%s && ffprobe -v error -show_entries stream=channel_layout b.*",
               layouts[_i].layout, layouts[_i].extension);
    ck_assert_int_eq(strstr(result.out, layouts[_i].layout) != NULL, layouts[_i].is_kept);
    ck_assert_int_eq(strstr(result.err, "other speakers") == NULL, layouts[_i].is_kept);
}
END_TEST

void add_tests(TCase *tests)
{
    if (!has_program("ffmpeg") || !has_program("sox"))
        skip_all("ffmpeg or SoX is absent");
    add_fixture(tests);
    tcase_add_loop_test(tests, all_the_sound_passes_with_no_complaint, 0, RB_COUNT(pipelines));
    tcase_add_test(tests, an_mp3_that_does_not_state_its_length_is_read_to_its_end);
    tcase_add_loop_test(tests, surround_channels_stay_on_their_speakers_through_ogg, 3, 10);
    tcase_add_loop_test(tests, a_layout_that_flac_keeps_in_a_tag_is_kept_or_its_loss_is_told, 0, 2);
    tcase_add_loop_test(tests, other_containers_keep_a_layout_or_tell_of_its_loss, 0,
                        RB_COUNT(layouts));
    tcase_add_test(tests, files_that_were_written_to_a_pipe_are_whole_as_impulses_too);
    tcase_add_test(tests, json_stays_out_of_the_sound);
    tcase_add_test(tests, tags_after_the_sound_on_a_pipe_reach_a_wav_file);
}
