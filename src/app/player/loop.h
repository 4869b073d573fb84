/* A sound that plays round and round. */
#ifndef RB_PLAYER_LOOP_H
#define RB_PLAYER_LOOP_H

#include "base/warnings.h"

typedef struct rb_loop {
    float *samples; /* interleaved; release with free() */
    size_t frames, channels;
} rb_loop;

/* Reads a file, resampled to `rate`, folded into `max_channels` if it has more, and with no step
 * where its ends meet. */
bool rb_loop_read(const char *path, double rate, size_t max_channels, rb_loop *loop,
                  rb_warnings *warnings, rowband_error *error);

/* The same for a side chain, which plays once: its channels and its ends stay as they are. */
bool rb_loop_read_once(const char *path, double rate, rb_loop *loop, rb_warnings *warnings,
                       rowband_error *error);

#endif
