#include "cli/fixture.h"

#define FFMPEG "ffmpeg -nostdin -v error "
#define RENDER " rowband render unit.yaml "
#define SOX_OF_UNKNOWN_LENGTH "tail -c +45 in.wav | sox -V1 -t s16 -r 48000 -c 2 - "

static const char *const pipelines[] = {
    FFMPEG "-i in.wav -f wav - |" RENDER "- out.wav",
    FFMPEG "-i in.wav -c:a pcm_f32le -rf64 always -f wav - |" RENDER "- out.wav",
    FFMPEG "-i in.wav -f flac - |" RENDER "- out.wav",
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

void add_tests(TCase *tests)
{
    if (!has_program("ffmpeg") || !has_program("sox"))
        skip_all("ffmpeg or SoX is absent");
    add_fixture(tests);
    tcase_add_loop_test(tests, all_the_sound_passes_with_no_complaint, 0, RB_COUNT(pipelines));
    tcase_add_test(tests, json_stays_out_of_the_sound);
    tcase_add_test(tests, tags_after_the_sound_on_a_pipe_reach_a_wav_file);
}
