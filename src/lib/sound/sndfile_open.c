#include "sound/sndfile_open.h"

#include "sound/descriptor.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static sf_count_t note_failure(rb_sndfile_io *io)
{
    if (!io->cause)
        io->cause = errno;
    return 0;
}

static sf_count_t file_length(void *context)
{
    rb_sndfile_io *io = context;
    struct stat status;
    return fstat(io->descriptor, &status) == 0 ? status.st_size : note_failure(io);
}

static sf_count_t seek_file(sf_count_t offset, int whence, void *context)
{
    const rb_sndfile_io *io = context;
    if (whence == SEEK_END && io->end != RB_END_TRUE)
        return io->end == RB_END_REFUSED ? -1 : 0;
    return lseek(io->descriptor, offset, whence);
}

static sf_count_t tell_file(void *context)
{
    return seek_file(0, SEEK_CUR, context);
}

static sf_count_t read_file(void *bytes, sf_count_t size, void *context)
{
    rb_sndfile_io *io = context;
    sf_count_t start = io->patch_at ? tell_file(io) : 0;
    ssize_t count = rb_read_all(io->descriptor, bytes, (size_t)size);
    for (size_t i = 0; io->patch_at && i < sizeof io->patch; i++) {
        sf_count_t index = io->patch_at + (sf_count_t)i - start;
        if (index >= 0 && index < count)
            ((uint8_t *)bytes)[index] = io->patch[i];
    }
    return count >= 0 ? count : note_failure(io);
}

static sf_count_t write_file(const void *bytes, sf_count_t size, void *context)
{
    rb_sndfile_io *io = context;
    const char *at = bytes;
    const char *end = at + size;
    size_t length = io->stand_in ? strlen(io->stand_in) : 0;
    const char *found = length ? memmem(at, (size_t)size, io->stand_in, length) : NULL;
    if (found) {
        if (!rb_write_all(io->descriptor, at, (size_t)(found - at)) ||
            !rb_write_all(io->descriptor, io->meant, length))
            return note_failure(io);
        at = found + length;
        io->stand_in = NULL;
    }
    return rb_write_all(io->descriptor, at, (size_t)(end - at)) ? size : note_failure(io);
}

static const char *reason_for_failure(const rb_sndfile_io *io)
{
    if (io->cause)
        return strerror(io->cause);
    /* Another user of libsndfile in this process may have cleared the reason. */
    return sf_error(NULL) == SF_ERR_NO_ERROR ? "libsndfile refuses it" : sf_strerror(NULL);
}

SNDFILE *rb_sndfile_open(rb_sndfile_io *io, int mode, SF_INFO *info, rowband_error *error)
{
    SF_VIRTUAL_IO calls = {file_length, seek_file, read_file, write_file, tell_file};
    if (io->open_lock)
        pthread_mutex_lock(io->open_lock);
    SNDFILE *file =
        io->path ? sf_open(io->path, mode, info) : sf_open_virtual(&calls, mode, info, io);
    if (!file)
        rb_fail(error, ROWBAND_ERROR_FILE, "%s", reason_for_failure(io));
    if (io->open_lock)
        pthread_mutex_unlock(io->open_lock);
    return file;
}
