#include "base/numbers.h"
#include "mask/measured/impulses.h"
#include "sound/bytes.h"
#include "support/command.h"
#include "support/copying.h"
#include "support/suite.h"

#include <stdlib.h>
#include <unistd.h>

/* The plain header, as libsndfile writes it. */
enum {
    RIFF_SIZE_AT = 4,
    CHANNELS_AT = 22,
    RATE_AT = 24,
    FRAME_BYTES_AT = 32,
    BITS_AT = 34,
    DATA_SIZE_AT = 40,
    HEADER_BYTES = 44,
    FRAMES = 3000,
    DATA_BYTES = 4 * FRAMES
};

static void patch(long offset, uint32_t value, size_t size)
{
    uint8_t bytes[4];
    rb_store_32(bytes, value);
    FILE *file = fopen("a.wav", "r+b");
    ck_assert(file && fseek(file, offset, SEEK_SET) == 0 && fwrite(bytes, 1, size, file) == size);
    fclose(file);
}

static void check_both_ways(sound_file expected, size_t warning_count)
{
    for (int piped = 0; piped < 2; piped++) {
        rb_warnings warnings;
        sound_file got = (piped ? read_through_pipe : read_with_reader)("a.wav", &warnings);
        assert_sounds_match(got, expected, 0);
        ck_assert_uint_eq(warnings.count, warning_count);
        free(got.samples);
    }
    free(expected.samples);
}

static sound_file save_plain(void)
{
    sound_file sound = noise_sound(WAV_16, 8000, 2, FRAMES);
    save_sound("a.wav", sound);
    return sound;
}

static const uint32_t untrue_sizes[][3] = {
    /* RIFF, data, warnings */
    {0xffffffff, 0xffffffff, 0},
    {0x7ffff024, 0x7ffff000, 0},
    {0x80000024, 0x80000000, 0},
    {0x7fffffff, 0x7fffffff, 0},
    {0x7fff0024, 0x7fff0000, 0},
    {0, 0, 0},
    {36, 0, 0},
    {0xffffffff, 0, 0},
    {36 + DATA_BYTES, 0, 0},
    {0, DATA_BYTES, 0},
    {436, 400, 1},
    {36 + 2 * DATA_BYTES, 2 * DATA_BYTES, 1},
};

START_TEST(all_the_sound_is_read_whatever_the_header_says)
{
    sound_file sound = save_plain();
    patch(RIFF_SIZE_AT, untrue_sizes[_i][0], 4);
    patch(DATA_SIZE_AT, untrue_sizes[_i][1], 4);
    check_both_ways(sound, untrue_sizes[_i][2]);
}
END_TEST

static const char *const trailers[] = {
    "printf 'LIST\\x04\\0\\0\\0INFO'",
    "printf 'TAG%125s' title",
    "printf 'ID3\\x03%9000s' picture",
    "head -c 468 /dev/zero",
};

START_TEST(what_follows_the_sound_is_not_heard)
{
    sound_file sound = save_plain();
    run_ok("%s >> a.wav", trailers[_i]);
    check_both_ways(sound, 0);
}
END_TEST

START_TEST(an_empty_file_with_tags_is_empty)
{
    sound_file sound = silent_sound(WAV_16, 8000, 2, 0);
    save_sound("a.wav", sound);
    run_ok("%s >> a.wav", trailers[0]);
    check_both_ways(sound, 0);
}
END_TEST

START_TEST(an_odd_chunk_may_lack_its_padding)
{
    sound_file sound = save_plain();
    run_ok("{ head -c 36 a.wav; printf 'note\\x03\\0\\0\\0abc%s'; tail -c +37 a.wav; } > b; mv b "
           "a.wav",
           _i ? "\\0" : "");
    check_both_ways(sound, 0);
}
END_TEST

START_TEST(samples_in_wider_slots_are_found_at_either_end)
{
    sound_file expected = silent_sound(SF_FORMAT_WAV | SF_FORMAT_PCM_32, 8000, 1, FRAMES);
    save_sound("a.wav", expected);
    patch(BITS_AT, 24, 2);
    static const int32_t values[] = {-96, 23052, 8388607, -8360672};
    for (size_t i = 0; i < RB_COUNT(values); i++) {
        size_t frame = FRAMES - RB_COUNT(values) + i;
        uint32_t slots[] = {(uint32_t)values[i] << 8, (uint32_t)values[i],
                            (uint32_t)values[i] & 0xffffff};
        patch((long)(HEADER_BYTES + 4 * frame), slots[_i], 4);
        expected.samples[frame] = (float)values[i] * 0x1p-23F;
    }
    check_both_ways(expected, 0);
}
END_TEST

static const struct {
    long offset;
    uint32_t value;
    const char *cause;
} broken[] = {
    {CHANNELS_AT, 0, "0 channels"},
    {CHANNELS_AT, 65, "the limit is 64"},
    {RATE_AT, 0, "at 0 Hz"},
    {RATE_AT + 2, 0xffff, "its rate is"},
    {BITS_AT, 64, "64-bit integer"},
    {FRAME_BYTES_AT, 100, "100 bytes"},
    {12, 0x7878, "no format chunk"},
    {36, 0x7878, "ends inside its header"},
    {0, 0x7878, "not in a known sound format"},
};

START_TEST(a_broken_header_is_refused_with_the_cause)
{
    free(save_plain().samples);
    patch(broken[_i].offset, broken[_i].value, 2);
    rowband_error error;
    ck_assert_ptr_null(rb_sound_reader_open("a.wav", NULL, &error));
    assert_contains(error.message, "'a.wav'");
    assert_contains(error.message, broken[_i].cause);
}
END_TEST

/* An impulse response may have any rate, and whatever libsndfile can make of it. */
START_TEST(a_broken_header_never_passes_for_an_impulse_response)
{
    free(save_plain().samples);
    patch(broken[_i].offset, broken[_i].value, 2);
    rb_warnings warnings = {0};
    rb_impulse_options options = {.rate = 8000, .warnings = &warnings};
    rb_impulse_findings findings;
    rowband_error error;
    rb_bank *bank = rb_impulses_load((const char *[]){"a.wav"}, 1, &options, &findings, &error);
    ck_assert(!bank || warnings.count > 0);
    assert_contains(bank ? warnings.text[0] : error.message, "a.wav");
    rb_bank_free(bank);
}
END_TEST

/* The file is a hole, and takes no room. */
START_TEST(a_length_that_wrapped_at_4_gib_is_restored)
{
    free(save_plain().samples);
    ck_assert_int_eq(truncate("a.wav", HEADER_BYTES + DATA_BYTES + ((off_t)1 << 32)), 0);
    rb_sound_reader *reader = rb_sound_reader_open("a.wav", NULL, NULL);
    ck_assert_ptr_nonnull(reader);
    ck_assert_int_eq(rb_sound_reader_info(reader)->frames, FRAMES + (1 << 30));
    rb_sound_reader_close(reader);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, all_the_sound_is_read_whatever_the_header_says, 0,
                        RB_COUNT(untrue_sizes));
    tcase_add_loop_test(tests, what_follows_the_sound_is_not_heard, 0, RB_COUNT(trailers));
    tcase_add_test(tests, an_empty_file_with_tags_is_empty);
    tcase_add_loop_test(tests, an_odd_chunk_may_lack_its_padding, 0, 2);
    tcase_add_loop_test(tests, samples_in_wider_slots_are_found_at_either_end, 0, 3);
    tcase_add_loop_test(tests, a_broken_header_is_refused_with_the_cause, 0, RB_COUNT(broken));
    tcase_add_loop_test(tests, a_broken_header_never_passes_for_an_impulse_response, 0,
                        RB_COUNT(broken));
    tcase_add_test(tests, a_length_that_wrapped_at_4_gib_is_restored);
}
