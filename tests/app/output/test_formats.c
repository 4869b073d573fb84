#include "base/numbers.h"
#include "support/command.h"
#include "support/copying.h"
#include "support/suite.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static const struct {
    const char *name;
    int format;
    size_t channels;
} lossless[] = {
    {"a.wav", SF_FORMAT_WAV | SF_FORMAT_PCM_U8, 1},
    {"a.WAV", WAV_16, 2},
    {"a.wav", WAV_24, 1},
    {"a.wav", SF_FORMAT_WAV | SF_FORMAT_PCM_32, 2},
    {"a.wav", WAV_FLOAT, 2},
    {"a.wav", SF_FORMAT_WAV | SF_FORMAT_DOUBLE, 1},
    {"a.wav", SF_FORMAT_WAV | SF_FORMAT_ULAW, 1},
    {"a.wav", SF_FORMAT_WAVEX | SF_FORMAT_PCM_24, 64},
    {"a.rf64", SF_FORMAT_RF64 | SF_FORMAT_FLOAT, 3},
    {"a.w64", SF_FORMAT_W64 | SF_FORMAT_PCM_16, 2},
    {"a.flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_16, 2},
    {"a.flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_24, 6},
    {"a.aif", SF_FORMAT_AIFF | SF_FORMAT_PCM_S8, 2},
    {"a.aiff", SF_FORMAT_AIFF | SF_FORMAT_FLOAT, 2},
    {"a.caf", SF_FORMAT_CAF | SF_FORMAT_ALAC_16, 2},
    {"a.au", SF_FORMAT_AU | SF_FORMAT_PCM_24, 1},
    {"a.sph", SF_FORMAT_NIST | SF_FORMAT_PCM_16, 1},
};

static void check_and_free(sound_file got, sound_file expected)
{
    assert_sounds_match(got, expected, 0);
    free(got.samples);
}

START_TEST(a_copy_keeps_its_format_and_samples)
{
    save_noise("in", lossless[_i].format, 44100, lossless[_i].channels, 2501);
    sound_file original = load_sound("in");
    check_and_free(read_with_reader("in", NULL), original);
    check_and_free(read_through_pipe("in", NULL), original);
    copy_sound("in", lossless[_i].name);
    sound_file copy = load_sound(lossless[_i].name);
    ck_assert_int_eq(copy.format & ~SF_FORMAT_ENDMASK, lossless[_i].format);
    check_and_free(copy, original);
    free(original.samples);
}
END_TEST

START_TEST(every_container_of_libsndfile_is_written_and_read)
{
    int count = 0;
    sf_command(NULL, SFC_GET_FORMAT_MAJOR_COUNT, &count, sizeof count);
    ck_assert_int_gt(count, 20);
    sound_file sound = noise_sound(0, 8000, 1, 4000);
    for (int i = 0; i < count; i++) {
        SF_FORMAT_INFO known = {.format = i};
        sf_command(NULL, SFC_GET_FORMAT_MAJOR, &known, sizeof known);
        if (known.format == SF_FORMAT_SD2 || known.format == SF_FORMAT_RAW)
            continue;
        char name[32];
        snprintf(name, sizeof name, "a.%s",
                 known.format == SF_FORMAT_MPEG ? "mp3" : known.extension);
        write_with_writer((rb_writer_request){.path = name}, sound);
        sound_file expected = load_sound(name);
        ck_assert_msg(expected.frames >= sound.frames, "%s has %zu frames", name, expected.frames);
        sound_file got = read_with_reader(name, NULL);
        assert_sounds_match(got, expected, 1e-6);
        free(got.samples);
        free(expected.samples);
    }
    free(sound.samples);
}
END_TEST

static const char *const common[] = {"a.wav", "a.flac", "a.aiff", "a.caf", "a.au",
                                     "a.w64", "a.ogg",  "a.opus", "a.mp3"};

START_TEST(empty_and_one_frame_files_are_valid)
{
    for (size_t frames = 0; frames < 2; frames++) {
        sound_file sound = noise_sound(0, 48000, 2, frames);
        write_with_writer((rb_writer_request){.path = common[_i]}, sound);
        sound_file got = read_with_reader(common[_i], NULL);
        if (strstr(common[_i], "opus") && frames == 0)
            ck_assert_uint_eq(got.frames, 1);
        else
            assert_sounds_match(got, sound, _i < 6 ? 0 : 1);
        free(got.samples);
        free(sound.samples);
    }
}
END_TEST

START_TEST(a_truncated_file_is_read_as_far_as_it_goes)
{
    sound_file sound = noise_sound(0, 48000, 1, 150000);
    write_with_writer((rb_writer_request){.path = common[_i]}, sound);
    sound_file whole = read_with_reader(common[_i], NULL);
    struct stat status;
    ck_assert(stat(common[_i], &status) == 0 && truncate(common[_i], status.st_size * 3 / 4) == 0);
    for (int piped = 0; piped < 2; piped++) {
        rb_warnings warnings;
        sound_file part = (piped ? read_through_pipe : read_with_reader)(common[_i], &warnings);
        ck_assert_msg(warnings.count == 1, "no warning for %s", common[_i]);
        assert_contains(warnings.text[0], "truncated");
        ck_assert(part.frames > sound.frames / 2 && part.frames < sound.frames);
        whole.frames = part.frames;
        check_and_free(part, whole);
    }
    free(whole.samples);
    free(sound.samples);
}
END_TEST

START_TEST(overs_saturate_and_are_counted)
{
    float samples[] = {1.5F, -1.5F, 1, -1, NAN, 0.5F};
    sound_file sound = {0, 8000, 1, RB_COUNT(samples), samples};
    rb_writer_totals totals =
        write_with_writer((rb_writer_request){.path = common[_i], .format = RB_S16}, sound);
    ck_assert(totals.clipped == 2 && totals.invalid == 1 && totals.peak == 1.5F);
    sound.samples = (float[]){32767 / 32768.0F, -1, 32767 / 32768.0F, -1, 0, 0.5F};
    assert_file_holds(common[_i], sound, 0);
}
END_TEST

static const struct {
    rb_writer_request request;
    const char *cause;
} impossible[] = {
    {{.path = "a.opus", .rate = 44100, .channels = 1}, "48 kHz, not 44100"},
    {{.path = "a.mp3", .rate = 96000, .channels = 1}, "not 96000"},
    {{.path = "a.mp3", .rate = 48000, .channels = 6}, "6 channels"},
    {{.path = "a.flac", .rate = 48000, .channels = 9}, "9 channels"},
    {{.path = "a.flac", .rate = 48000, .channels = 1, .format = RB_F32}, "f32"},
    {{.path = "a.m4a", .rate = 48000, .channels = 1}, "extension"},
    {{.path = "no/a.wav", .rate = 48000, .channels = 1}, "folder"},
};

START_TEST(what_a_container_cannot_hold_is_refused_with_the_cause)
{
    rowband_error error;
    ck_assert_ptr_null(rb_writer_open(&impossible[_i].request, &error));
    assert_contains(error.message, impossible[_i].cause);
    ck_assert_str_eq(run_ok("ls -A").out, "");
}
END_TEST

START_TEST(a_recording_is_valid_up_to_its_last_flush)
{
    sound_file sound = noise_sound(0, 48000, 2, 3000);
    rowband_error error;
    rb_writer_request request = {
        .path = _i ? "a.aiff" : "a.wav", .rate = 48000, .channels = 2, .in_place = true};
    rb_writer *writer = rb_writer_open(&request, &error);
    ck_assert(writer && rb_writer_write(writer, sound.samples, sound.frames, &error));
    ck_assert(rb_writer_flush(writer, &error));
    assert_file_holds(request.path, sound, 0);
    rb_writer_free(writer);
    assert_file_holds(request.path, sound, 0);
    free(sound.samples);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, a_copy_keeps_its_format_and_samples, 0, RB_COUNT(lossless));
    tcase_add_test(tests, every_container_of_libsndfile_is_written_and_read);
    tcase_add_loop_test(tests, empty_and_one_frame_files_are_valid, 0, RB_COUNT(common));
    tcase_add_loop_test(tests, a_truncated_file_is_read_as_far_as_it_goes, 0, RB_COUNT(common));
    tcase_add_loop_test(tests, overs_saturate_and_are_counted, 0, 3);
    tcase_add_loop_test(tests, what_a_container_cannot_hold_is_refused_with_the_cause, 0,
                        RB_COUNT(impossible));
    tcase_add_loop_test(tests, a_recording_is_valid_up_to_its_last_flush, 0, 2);
}
