#include "sound/input_stream.h"

#include "base/numbers.h"
#include "sound/descriptor.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    COPY_BYTES = 1 << 15,
    ID3_HEAD = 10,
    ID3_SIZE_AT = 6
};

void rb_input_stream_init(rb_input_stream *stream, int descriptor)
{
    struct stat status;
    bool seeks = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) &&
                 lseek(descriptor, 0, SEEK_CUR) == 0;
    *stream = (rb_input_stream){.descriptor = descriptor, .size = seeks ? status.st_size : -1};
}

static size_t read_descriptor(rb_input_stream *stream, uint8_t *bytes, size_t size)
{
    ssize_t count = stream->cause ? 0 : rb_read_all(stream->descriptor, bytes, size);
    if (count >= 0)
        return (size_t)count;
    stream->cause = errno;
    return 0;
}

size_t rb_input_stream_peek(rb_input_stream *stream, size_t size)
{
    if (stream->held < size)
        stream->held += read_descriptor(stream, stream->ahead + stream->held, size - stream->held);
    return rb_min(stream->held, size);
}

size_t rb_input_stream_read(rb_input_stream *stream, void *bytes, size_t size)
{
    size_t count = rb_min(stream->held, size);
    memcpy(bytes, stream->ahead, count);
    stream->held -= count;
    memmove(stream->ahead, stream->ahead + count, stream->held);
    count += read_descriptor(stream, (uint8_t *)bytes + count, size - count);
    stream->position += (int64_t)count;
    return count;
}

void rb_input_stream_seek(rb_input_stream *stream, int64_t position)
{
    if (stream->size >= 0) {
        stream->held = 0;
        stream->position = position < stream->size ? position : stream->size;
        if (lseek(stream->descriptor, stream->position, SEEK_SET) < 0)
            stream->cause = errno;
        return;
    }
    uint8_t skipped[COPY_BYTES];
    while (stream->position < position) {
        int64_t left = position - stream->position;
        if (rb_input_stream_read(stream, skipped, left < COPY_BYTES ? (size_t)left : COPY_BYTES) ==
            0)
            return;
    }
}

void rb_input_stream_skip_id3(rb_input_stream *stream)
{
    rb_input_stream_seek(stream, 0);
    if (rb_input_stream_peek(stream, ID3_HEAD) < ID3_HEAD || memcmp(stream->ahead, "ID3", 3) != 0)
        return;
    int64_t size = 0;
    for (size_t i = ID3_SIZE_AT; i < ID3_HEAD; i++)
        size = size << 7 | (stream->ahead[i] & 0x7f);
    rb_input_stream_seek(stream, ID3_HEAD + size);
}

int rb_input_stream_spool(rb_input_stream *stream)
{
    int scratch = rb_open_scratch();
    if (scratch < 0)
        return -1;
    uint8_t bytes[COPY_BYTES];
    size_t count = 0;
    bool copied = true;
    while (copied && (count = rb_input_stream_read(stream, bytes, sizeof bytes)) > 0)
        copied = rb_write_all(scratch, bytes, count);
    if (copied && !stream->cause && lseek(scratch, 0, SEEK_SET) == 0)
        return scratch;
    int cause = stream->cause ? stream->cause : errno;
    close(scratch);
    errno = cause;
    return -1;
}
