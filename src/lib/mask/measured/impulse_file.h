/* One file of impulse responses: sound, text or an NPY array. Its contents tell which. Its size is
 * known once it is open, so that its taps can go straight to where they will stay. */
#ifndef RB_MASK_MEASURED_IMPULSE_FILE_H
#define RB_MASK_MEASURED_IMPULSE_FILE_H

#include "sound/reader.h"
#include "text/npy.h"
#include "text/taps.h"

typedef struct rb_impulse_file {
    const char *path;
    size_t responses, channels, frames; /* none is 0; reading a damaged file lowers `frames` */
    double rate;                        /* 0 if the file does not state it */
    bool is_text, is_ambisonic;
    float peak; /* once it is read */

    /* One of these is in use. */
    rb_sound_reader *sound;
    FILE *npy;
    rb_text_taps text;

    rb_npy_array array;
    rb_warnings *warnings;
} rb_impulse_file;

/* Close it whether or not this succeeds. Messages name the file; `error` cannot be NULL. */
bool rb_impulse_file_open(rb_impulse_file *file, const char *path, pthread_mutex_t *sndfile_lock,
                          rb_warnings *warnings, rowband_error *error);
void rb_impulse_file_close(rb_impulse_file *file);

/* Where taps go: channel c of response r starts at first[r * response_stride + c * channel_stride].
 */
typedef struct rb_tap_rows {
    float *first;
    size_t response_stride, channel_stride;
} rb_tap_rows;

/* Reads every tap, and fails unless all are finite. */
bool rb_impulse_file_read(rb_impulse_file *file, rb_tap_rows rows, rowband_error *error);

#endif
