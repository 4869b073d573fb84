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
    return io->hides_end && whence == SEEK_END ? -1 : lseek(io->descriptor, offset, whence);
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
    return rb_write_all(io->descriptor, bytes, (size_t)size) ? size : note_failure(io);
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
    SNDFILE *file = sf_open_virtual(&calls, mode, info, io);
    if (!file)
        rb_fail(error, ROWBAND_ERROR_FILE, "%s", reason_for_failure(io));
    if (io->open_lock)
        pthread_mutex_unlock(io->open_lock);
    return file;
}
