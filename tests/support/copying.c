#include "support/copying.h"

#include "mask/measured/impulses.h"
#include "support/command.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    PIECE = 1000
};

static sound_file read_all(rb_sound_reader *reader)
{
    const rb_sound_info *info = rb_sound_reader_info(reader);
    sound_file sound = {info->sndfile_format, info->rate, info->channels, 0, NULL};
    rowband_error error;
    for (size_t count = PIECE; count == PIECE; sound.frames += count) {
        float *grown =
            realloc(sound.samples, (sound.frames + PIECE) * sound.channels * sizeof *grown);
        ck_assert_ptr_nonnull(grown);
        sound.samples = grown;
        ck_assert_msg(rb_sound_reader_read(reader, grown + sound.frames * sound.channels, PIECE,
                                           &count, &error),
                      "%s", error.message);
    }
    return sound;
}

static rb_sound_reader *open_reader(const char *path)
{
    rowband_error error;
    rb_sound_reader *reader = rb_sound_reader_open(path, NULL, &error);
    ck_assert_msg(reader, "%s", error.message);
    return reader;
}

/* The same file as an impulse response must give the same samples and the same warnings. */
static void check_as_impulse(const char *path, sound_file sound, const rb_warnings *expected)
{
    rb_warnings warnings = {0};
    rb_impulse_options options = {.rate = sound.rate, .warnings = &warnings};
    rb_impulse_findings findings;
    rowband_error error;
    rb_bank *bank = rb_impulses_load(&path, 1, &options, &findings, &error);
    if (sound.frames == 0) {
        ck_assert_ptr_null(bank);
        assert_contains(error.message, "no sound");
        return;
    }
    ck_assert_msg(bank, "%s", error.message);
    ck_assert(bank->taps == sound.frames && bank->channels == sound.channels);
    size_t misses = 0;
    for (size_t i = 0; i < sound.frames * sound.channels; i++)
        misses += rb_bank_row(bank, 0, i % sound.channels)[i / sound.channels] != sound.samples[i];
    ck_assert_uint_eq(misses, 0);
    ck_assert_uint_eq(warnings.count, expected->count);
    for (size_t i = 0; i < warnings.count; i++)
        ck_assert_str_eq(warnings.text[i], expected->text[i]);
    rb_bank_free(bank);
}

sound_file read_with_reader(const char *path, rb_warnings *warnings)
{
    rb_sound_reader *reader = open_reader(path);
    sound_file sound = read_all(reader);
    const rb_warnings *given = rb_sound_reader_warnings(reader);
    struct stat status;
    if (stat(path, &status) == 0 && S_ISREG(status.st_mode))
        check_as_impulse(path, sound, given);
    if (warnings)
        *warnings = *given;
    else
        ck_assert_msg(given->count == 0, "%s", given->text[0]);
    rb_sound_reader_close(reader);
    return sound;
}

sound_file read_through_pipe(const char *path, rb_warnings *warnings)
{
    ck_assert_int_eq(mkfifo("pipe", S_IRUSR | S_IWUSR), 0);
    pid_t feeder = start_command("cat '%s' > pipe", path);
    sound_file sound = read_with_reader("pipe", warnings);
    ck_assert_int_eq(finish_command(feeder).status, 0);
    unlink("pipe");
    return sound;
}

rb_writer_totals write_with_writer(rb_writer_request request, sound_file sound)
{
    request.rate = sound.rate;
    request.channels = sound.channels;
    rowband_error error;
    rb_writer *writer = rb_writer_open(&request, &error);
    ck_assert_msg(writer && rb_writer_write(writer, sound.samples, sound.frames, &error) &&
                      rb_writer_finish(writer, &error),
                  "%s", error.message);
    rb_writer_totals totals = rb_writer_totals_of(writer);
    rb_writer_free(writer);
    return totals;
}

void copy_sound(const char *from, const char *to)
{
    rb_sound_reader *reader = open_reader(from);
    sound_file sound = read_all(reader);
    write_with_writer((rb_writer_request){.path = to, .source = rb_sound_reader_info(reader)},
                      sound);
    free(sound.samples);
    rb_sound_reader_close(reader);
}
