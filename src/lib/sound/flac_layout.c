#include "sound/flac_layout.h"

#include "base/numbers.h"
#include "sound/bytes.h"
#include "text/words.h"

#include <stdlib.h>

enum {
    BLOCK_HEAD = 4,
    IS_LAST = 0x80,
    COMMENTS = 4,
    MOST_STEPS = 4096 /* blocks or comments; far more than any real file has */
};

static bool read_size(rb_input_stream *stream, uint32_t *size)
{
    uint8_t bytes[4] = {0};
    bool read = rb_input_stream_read(stream, bytes, sizeof bytes) == sizeof bytes;
    *size = rb_load_32(bytes);
    return read;
}

static void search_comments(rb_input_stream *stream, uint32_t *speakers)
{
    uint32_t size = 0;
    uint32_t count = 0;
    if (!read_size(stream, &size)) /* of the encoder's name */
        return;
    rb_input_stream_seek(stream, stream->position + size);
    if (!read_size(stream, &count))
        return;
    for (size_t i = 0; i < rb_min(count, MOST_STEPS) && read_size(stream, &size); i++) {
        char comment[64] = "";
        int64_t end = stream->position + size;
        rb_input_stream_read(stream, comment, rb_min(size, sizeof comment - 1));
        const char *value = comment;
        if (rb_skip_word(&value, RB_FLAC_LAYOUT_TAG "0x"))
            *speakers = (uint32_t)strtoul(value, NULL, 16);
        rb_input_stream_seek(stream, end);
    }
}

void rb_flac_read_layout(rb_input_stream *stream, uint32_t *speakers)
{
    uint8_t head[BLOCK_HEAD];
    rb_input_stream_skip_id3(stream);
    if (rb_input_stream_read(stream, head, sizeof head) < sizeof head ||
        !rb_starts_with(head, "fLaC"))
        return;
    for (int i = 0;
         i < MOST_STEPS && rb_input_stream_read(stream, head, sizeof head) == sizeof head; i++) {
        if ((head[0] & ~IS_LAST) == COMMENTS) {
            search_comments(stream, speakers);
            return;
        }
        if (head[0] & IS_LAST)
            return;
        rb_input_stream_seek(stream, stream->position + (head[1] << 16 | head[2] << 8 | head[3]));
    }
}
