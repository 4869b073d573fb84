/* Opening a file with libsndfile, from any thread. */
#ifndef RB_SOUND_SNDFILE_OPEN_H
#define RB_SOUND_SNDFILE_OPEN_H

#include "base/error.h"

#include <sndfile.h>

/* libsndfile passes over some failures, so its reads and writes go through this. */
typedef struct rb_sndfile_io {
    int descriptor;      /* of a regular file; it stays the caller's to close */
    int cause;           /* the errno of the first failure */
    bool hides_end;      /* seeking from the end fails, as on a pipe */
    sf_count_t patch_at; /* unless 0, where `patch` is read in place of the file's bytes */
    uint8_t patch[8];
} rb_sndfile_io;

/* `io` must outlive the file. NULL on failure, with libsndfile's reason as the message. */
SNDFILE *rb_sndfile_open(rb_sndfile_io *io, int mode, SF_INFO *info, rowband_error *error);

#endif
