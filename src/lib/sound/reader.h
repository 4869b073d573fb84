/* Reading sound from a file or a pipe, as interleaved floats with full scale at 1. */
#ifndef RB_SOUND_READER_H
#define RB_SOUND_READER_H

#include "base/warnings.h"
#include "sound/samples.h"

#include <pthread.h>

typedef struct rb_sound_reader rb_sound_reader;
typedef struct rb_metadata rb_metadata;

typedef struct rb_sound_info {
    int rate;
    size_t channels;
    int64_t frames;     /* -1 if unknown, as it is for WAV on a pipe */
    int sndfile_format; /* libsndfile's code for the container and the encoding */
    const rb_metadata *metadata;
} rb_sound_info;

/* Opens a file or a pipe; "-" is standard input. `sndfile_lock` may be NULL: see sndfile_open.h.
 * NULL on failure. */
rb_sound_reader *rb_sound_reader_open(const char *path, pthread_mutex_t *sndfile_lock,
                                      rowband_error *error);

/* The same for an impulse response. It never waits for input: "-" is a name like any other, a pipe
 * or a device is refused, and the number of frames is known. The file may have any rate, up to 1024
 * channels, or no header if its extension tells the format. */
rb_sound_reader *rb_sound_reader_open_impulse(const char *path, pthread_mutex_t *sndfile_lock,
                                              rowband_error *error);

void rb_sound_reader_close(rb_sound_reader *reader);

const rb_sound_info *rb_sound_reader_info(const rb_sound_reader *reader);

/* Reads `capacity` frames, or fewer at the end of the sound, and says how many in `frames`. A file
 * that is cut short ends there, with a warning. */
bool rb_sound_reader_read(rb_sound_reader *reader, float *samples, size_t capacity, size_t *frames,
                          rowband_error *error);

/* What was wrong with the file; complete once all of it is read. */
const rb_warnings *rb_sound_reader_warnings(const rb_sound_reader *reader);

#endif
