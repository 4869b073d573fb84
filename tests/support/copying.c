#include "support/copying.h"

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

sound_file read_with_reader(const char *path, rb_warnings *warnings)
{
    rb_sound_reader *reader = open_reader(path);
    sound_file sound = read_all(reader);
    const rb_warnings *given = rb_sound_reader_warnings(reader);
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
