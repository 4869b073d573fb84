/* Opening a file with libsndfile.
 *
 * libsndfile keeps the reason for a failed open in a global, which every other open overwrites. A
 * program that opens files on several threads therefore passes the same lock each time. Without
 * one, a failure may be given another thread's reason, or none. */
#ifndef RB_SOUND_SNDFILE_OPEN_H
#define RB_SOUND_SNDFILE_OPEN_H

#include "base/error.h"

#include <pthread.h>
#include <sndfile.h>

/* What seeking from the end of the file does. */
typedef enum rb_file_end {
    RB_END_TRUE,
    RB_END_REFUSED, /* as on a pipe */
    RB_END_AT_ZERO
} rb_file_end;

/* libsndfile ignores some failed reads and writes, so we do them for it and note the cause. */
typedef struct rb_sndfile_io {
    int descriptor; /* of a regular file; it stays the caller's to close */
    int cause;      /* the errno of the first failure */
    rb_file_end end;
    sf_count_t patch_at; /* unless 0, where `patch` is read in place of the file's bytes */
    uint8_t patch[8];
    const char *stand_in,
        *meant; /* unless NULL, the first is written as the second, which is as long */
    const char
        *path; /* unless NULL, libsndfile reads the file by this name, with none of the above */
    pthread_mutex_t *open_lock; /* held while opening; may be NULL */
} rb_sndfile_io;

/* `io` must outlive the file. NULL on failure, with libsndfile's reason as the message. */
SNDFILE *rb_sndfile_open(rb_sndfile_io *io, int mode, SF_INFO *info, rowband_error *error);

#endif
