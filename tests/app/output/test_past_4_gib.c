#include "support/command.h"
#include "support/copying.h"
#include "support/suite.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    CHANNELS = 8,
    PIECE = 1 << 16,
    FRAMES = 1025 * PIECE /* of 64 bytes */
};

static float samples[PIECE * CHANNELS];

static int64_t count_frames(const char *path, float *last)
{
    rowband_error error;
    rb_sound_reader *reader = rb_sound_reader_open(path, NULL, &error);
    ck_assert_msg(reader, "%s", error.message);
    int64_t total = 0;
    for (size_t count = PIECE; count == PIECE; total += (int64_t)count) {
        ck_assert(rb_sound_reader_read(reader, samples, PIECE, &count, &error));
        *last = count ? samples[count * CHANNELS - 1] : *last;
    }
    ck_assert_uint_eq(rb_sound_reader_warnings(reader)->count, 0);
    rb_sound_reader_close(reader);
    return total;
}

/* What has been written is turned into a hole as it goes, so that the file takes no room. */
START_TEST(a_file_becomes_rf64_and_keeps_every_frame)
{
    rb_writer_request request = {
        .path = "a.wav", .rate = 48000, .channels = CHANNELS, .format = RB_F64, .in_place = true};
    rb_writer *writer = rb_writer_open(&request, NULL);
    int descriptor = open("a.wav", O_WRONLY | O_CLOEXEC);
    ck_assert(writer && descriptor >= 0);
    for (size_t done = 0; done < FRAMES; done += PIECE) {
        (void)fallocate(descriptor, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, PIECE,
                        (off_t)done * 64);
        ck_assert(rb_writer_write(writer, samples, PIECE, NULL));
    }
    ck_assert(rb_writer_finish(writer, NULL));
    rb_writer_free(writer);
    close(descriptor);

    SF_INFO info = {0};
    ck_assert_int_eq(sf_close(sf_open("a.wav", SFM_READ, &info)), 0);
    ck_assert_int_eq(info.format, SF_FORMAT_RF64 | SF_FORMAT_DOUBLE);
    ck_assert_int_eq(info.frames, FRAMES);
    rb_sound_reader *reader = rb_sound_reader_open("a.wav", NULL, NULL);
    ck_assert_ptr_nonnull(reader);
    ck_assert_int_eq(rb_sound_reader_info(reader)->frames, FRAMES);
    rb_sound_reader_close(reader);
}
END_TEST

START_TEST(a_pipe_is_read_past_its_placeholder)
{
    /* Eight channels of 64-bit floats at 48 kHz, with both lengths at their highest. */
    static const char header[] =
        "RIFF\xff\xff\xff\xffWAVEfmt "
        "\x10\0\0\0\x03\0\x08\0\x80\xbb\0\0\0\xe0\x2e\0\x40\0\x40\0data\xff\xff\xff\xff";
    save_bytes("header", header, sizeof header - 1);
    run_ok("mkfifo pipe");
    pid_t feeder = start_command(
        "{ cat header; head -c %lld /dev/zero; printf '\\0\\0\\0\\0\\0\\0\\xe0\\x3f'; } > pipe",
        64LL * FRAMES - 8);
    float last = 0;
    ck_assert_int_eq(count_frames("pipe", &last), FRAMES);
    ck_assert_float_eq(last, 0.5F);
    ck_assert_int_eq(finish_command(feeder).status, 0);
}
END_TEST

void add_tests(TCase *tests)
{
#ifdef ROWBAND_SANITIZED
    skip_all("too slow under a sanitizer");
#endif
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_test(tests, a_file_becomes_rf64_and_keeps_every_frame);
    tcase_add_test(tests, a_pipe_is_read_past_its_placeholder);
}
