/* Copying a tape to a sound file, on a thread of its own. The file is valid as it grows. A disk
 * that stalls or fails costs the recording; the tape's writer never hears of it. */
#ifndef RB_PLAYER_RECORDER_H
#define RB_PLAYER_RECORDER_H

#include "player/tape.h"

#include <rowband/rowband.h>

typedef struct rb_recorder rb_recorder;

typedef struct rb_recorder_progress {
    int64_t done;        /* frames written or lost */
    int64_t lost;        /* frames that were overwritten first, and are left out */
    const char *failure; /* why writing has stopped, or NULL */
} rb_recorder_progress;

/* Records from the tape's frame 0 up to `limit` at most. NULL on failure. */
rb_recorder *rb_recorder_start(const char *path, double rate, const rb_tape *tape, int64_t limit,
                               rowband_error *error);

rb_recorder_progress rb_recorder_check(const rb_recorder *recorder);

/* Waits until the tape so far is written, or writing has failed. For work faster than real time. */
void rb_recorder_wait(rb_recorder *recorder);

/* Writes what is left and completes the file. */
void rb_recorder_finish(rb_recorder *recorder);

/* Only once finished. Takes NULL. */
void rb_recorder_free(rb_recorder *recorder);

#endif
