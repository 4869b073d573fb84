/* The bytes of a file or a pipe, with a look ahead. */
#ifndef RB_SOUND_INPUT_STREAM_H
#define RB_SOUND_INPUT_STREAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define RB_LOOK_AHEAD 4096

typedef struct rb_input_stream {
    int descriptor;
    int cause;        /* the errno of a failed read, after which the stream seems to end */
    int64_t position; /* of the next byte */
    int64_t size;     /* -1 for a pipe */
    size_t held;      /* bytes in `ahead` */
    uint8_t ahead[RB_LOOK_AHEAD];
} rb_input_stream;

/* The descriptor stays the caller's to close. */
void rb_input_stream_init(rb_input_stream *stream, int descriptor);

/* Puts up to `size` <= RB_LOOK_AHEAD coming bytes in `ahead`, and returns how many there are. */
size_t rb_input_stream_peek(rb_input_stream *stream, size_t size);

/* Returns fewer than `size` only at the end. */
size_t rb_input_stream_read(rb_input_stream *stream, void *bytes, size_t size);

/* A pipe goes only forwards, and stops at its end. */
void rb_input_stream_seek(rb_input_stream *stream, int64_t position);

/* Goes to the start of a file, and past any ID3 tag there. */
void rb_input_stream_skip_id3(rb_input_stream *stream);

/* Copies the rest of a pipe to a scratch file, and returns that; or -1, with errno set. */
int rb_input_stream_spool(rb_input_stream *stream);

#endif
