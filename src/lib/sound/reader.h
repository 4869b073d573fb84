/* Reading sound from a file or a pipe, as interleaved floats with full scale at 1. */
#ifndef RB_SOUND_READER_H
#define RB_SOUND_READER_H

#include "base/warnings.h"
#include "sound/samples.h"

typedef struct rb_reader rb_reader;
typedef struct rb_metadata rb_metadata;

typedef struct rb_sound_info {
    int rate;
    size_t channels;
    int64_t frames;     /* -1 if unknown, as it is for WAV on a pipe */
    int sndfile_format; /* libsndfile's code for the container and the encoding */
    const rb_metadata *metadata;
} rb_sound_info;

/* "-" is standard input. NULL on failure. */
rb_reader *rb_reader_open(const char *path, rowband_error *error);
void rb_reader_close(rb_reader *reader);

const rb_sound_info *rb_reader_info(const rb_reader *reader);

/* Reads `capacity` frames, or fewer at the end of the sound, and says how many in `frames`. A file
 * that is cut short ends there, with a warning. */
bool rb_reader_read(rb_reader *reader, float *samples, size_t capacity, size_t *frames,
                    rowband_error *error);

/* What was wrong with the file; complete once all of it is read. */
const rb_warnings *rb_reader_warnings(const rb_reader *reader);

#endif
