/* RIFF chunks in memory, and the constants of WAV. */
#ifndef RB_SOUND_RIFF_H
#define RB_SOUND_RIFF_H

#include "sound/bytes.h"

enum {
    RB_ID_BYTES = 4,
    RB_CHUNK_HEAD = 8, /* the id and the size */
    RB_WAV_PCM = 1,
    RB_WAV_FLOAT = 3,
    RB_WAV_EXTENSIBLE = 0xfffe,
    RB_GUID_REST = 14
};

/* What follows the two bytes of the encoding, in the sub-format of an extensible header. */
#define RB_GUID_STANDARD "\x00\x00\x00\x00\x10\x00\x80\x00\x00\xaa\x00\x38\x9b\x71"
#define RB_GUID_AMBISONIC "\x00\x00\x21\x07\xd3\x11\x86\x44\xc8\xc1\xca\x00\x00\x00"

typedef struct rb_chunk {
    const uint8_t *id;
    const uint8_t *data;
    size_t size;
} rb_chunk;

/* Takes the first chunk off the front of `list`'s data. False if no whole one is left. */
bool rb_chunk_next(rb_chunk *list, rb_chunk *chunk);

/* Chunks may nest. Pass to the second what the first returned. */
size_t rb_chunk_begin(rb_bytes *bytes, const char *id);
void rb_chunk_end(rb_bytes *bytes, size_t start);

#endif
