#include "sound/riff.h"

#include "base/numbers.h"

bool rb_chunk_next(rb_chunk *list, rb_chunk *chunk)
{
    if (list->size < RB_CHUNK_HEAD)
        return false;
    *chunk =
        (rb_chunk){list->data, list->data + RB_CHUNK_HEAD, rb_load_32(list->data + RB_ID_BYTES)};
    if (chunk->size > list->size - RB_CHUNK_HEAD)
        return false;
    size_t length = rb_min(RB_CHUNK_HEAD + rb_round_up(chunk->size, 2), list->size);
    list->data += length;
    list->size -= length;
    return true;
}

size_t rb_chunk_begin(rb_bytes *bytes, const char *id)
{
    rb_bytes_add(bytes, id, RB_ID_BYTES);
    rb_bytes_add_number(bytes, 0, 4);
    return bytes->size;
}

void rb_chunk_end(rb_bytes *bytes, size_t start)
{
    if (bytes->failed)
        return;
    size_t size = bytes->size - start;
    rb_store_32(bytes->data + start - 4, (uint32_t)size);
    rb_bytes_grow(bytes, size % 2);
}
