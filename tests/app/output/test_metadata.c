#include "base/numbers.h"
#include "support/command.h"
#include "support/copying.h"
#include "support/suite.h"

#include <stdlib.h>

enum {
    CHANNELS = 4,
    FRAMES = 101
};

static int layout[CHANNELS] = {SF_CHANNEL_MAP_LEFT, SF_CHANNEL_MAP_RIGHT, SF_CHANNEL_MAP_CENTER,
                               SF_CHANNEL_MAP_REAR_CENTER};

static SNDFILE *open_sound(const char *path)
{
    SF_INFO info = {0};
    SNDFILE *file = sf_open(path, SFM_READ, &info);
    ck_assert_msg(file, "%s: %s", path, sf_strerror(NULL));
    ck_assert_int_eq(info.frames, FRAMES);
    return file;
}

/* A title that is set after the sound is stored after it. */
static void save_described(const char *title, bool title_last)
{
    SF_INFO info = {
        .samplerate = 48000, .channels = CHANNELS, .format = SF_FORMAT_WAVEX | SF_FORMAT_PCM_16};
    SNDFILE *file = sf_open("in.wav", SFM_WRITE, &info);
    ck_assert_ptr_nonnull(file);
    SF_BROADCAST_INFO broadcast = {.description = "take 3", .time_reference_low = 172800000};
    SF_CUES cues = {2, {{.indx = 1, .sample_offset = 10}, {.indx = 2, .sample_offset = 70}}};
    ck_assert(sf_command(file, SFC_SET_BROADCAST_INFO, &broadcast, sizeof broadcast));
    ck_assert(sf_command(file, SFC_SET_CUE, &cues, sizeof cues));
    ck_assert(sf_command(file, SFC_SET_CHANNEL_MAP_INFO, layout, sizeof layout));
    static const short silence[CHANNELS * FRAMES];
    if (title_last)
        sf_writef_short(file, silence, FRAMES);
    sf_set_string(file, SF_STR_TITLE, title);
    if (!title_last)
        sf_writef_short(file, silence, FRAMES);
    sf_close(file);
}

static void check_title(const char *path, const char *title)
{
    SNDFILE *file = open_sound(path);
    ck_assert_pstr_eq(sf_get_string(file, SF_STR_TITLE), title);
    sf_close(file);
}

static void check_cues_and_layout(const char *path)
{
    SNDFILE *file = open_sound(path);
    SF_CUES cues = {0};
    ck_assert(sf_command(file, SFC_GET_CUE, &cues, sizeof cues));
    ck_assert_uint_eq(cues.cue_count, 2);
    ck_assert_uint_eq(cues.cue_points[1].sample_offset, 70);
    int map[CHANNELS];
    ck_assert(sf_command(file, SFC_GET_CHANNEL_MAP_INFO, map, sizeof map));
    ck_assert_mem_eq(map, layout, sizeof map);
    sf_close(file);
}

START_TEST(wav_to_wav_keeps_everything)
{
    save_described("Night", _i);
    copy_sound("in.wav", "out.wav");
    check_title("out.wav", "Night");
    check_cues_and_layout("out.wav");
    SNDFILE *file = open_sound("out.wav");
    SF_BROADCAST_INFO broadcast = {0};
    ck_assert(sf_command(file, SFC_GET_BROADCAST_INFO, &broadcast, sizeof broadcast));
    ck_assert_str_eq(broadcast.description, "take 3");
    ck_assert_uint_eq(broadcast.time_reference_low, 172800000);
    sf_close(file);
}
END_TEST

START_TEST(broadcast_data_reaches_a_companded_wav)
{
    SF_INFO info = {.samplerate = 8000, .channels = 1, .format = SF_FORMAT_WAV | SF_FORMAT_ALAW};
    SNDFILE *file = sf_open("in.wav", SFM_WRITE, &info);
    SF_BROADCAST_INFO broadcast = {
        .description = "call", .coding_history = "A=PCM", .coding_history_size = 5};
    ck_assert(sf_command(file, SFC_SET_BROADCAST_INFO, &broadcast, sizeof broadcast));
    sf_writef_short(file, (short[FRAMES]){0}, FRAMES);
    sf_close(file);
    copy_sound("in.wav", "out.wav");
    file = open_sound("out.wav");
    broadcast = (SF_BROADCAST_INFO){0};
    ck_assert(sf_command(file, SFC_GET_BROADCAST_INFO, &broadcast, sizeof broadcast));
    ck_assert_str_eq(broadcast.description, "call");
    sf_close(file);
}
END_TEST

static const char *const tagged[] = {"b.flac", "b.ogg", "b.aiff", "b.caf"};

START_TEST(tags_pass_through_other_containers)
{
    save_described("Night", false);
    copy_sound("in.wav", tagged[_i]);
    check_title(tagged[_i], "Night");
    copy_sound(tagged[_i], "out.wav");
    check_title("out.wav", "Night");
}
END_TEST

START_TEST(cues_and_layout_pass_through_aiff)
{
    save_described("Night", false);
    copy_sound("in.wav", "b.aiff");
    copy_sound("b.aiff", "out.wav");
    check_cues_and_layout("out.wav");
}
END_TEST

START_TEST(tags_reach_flac_as_utf8)
{
    save_described(_i ? "Caf\xe9" : "Caf\xc3\xa9", false);
    copy_sound("in.wav", "out.flac");
    check_title("out.flac", "Caf\xc3\xa9");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, wav_to_wav_keeps_everything, 0, 2);
    tcase_add_loop_test(tests, tags_pass_through_other_containers, 0, RB_COUNT(tagged));
    tcase_add_test(tests, broadcast_data_reaches_a_companded_wav);
    tcase_add_test(tests, cues_and_layout_pass_through_aiff);
    tcase_add_loop_test(tests, tags_reach_flac_as_utf8, 0, 2);
}
