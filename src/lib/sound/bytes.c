#include "sound/bytes.h"

#include "base/numbers.h"

#include <stdlib.h>

uint8_t *rb_bytes_grow(rb_bytes *bytes, size_t size)
{
    if (bytes->failed)
        return NULL;
    if (!bytes->data || size > bytes->capacity - bytes->size) {
        size_t capacity = rb_next_power_of_two(bytes->size + size);
        uint8_t *data = realloc(bytes->data, capacity);
        if (!data) {
            bytes->failed = true;
            return NULL;
        }
        bytes->data = data;
        bytes->capacity = capacity;
    }
    bytes->size += size;
    return memset(bytes->data + bytes->size - size, 0, size);
}

void rb_bytes_add(rb_bytes *bytes, const void *data, size_t size)
{
    uint8_t *room = size ? rb_bytes_grow(bytes, size) : NULL;
    if (room)
        memcpy(room, data, size);
}

void rb_bytes_add_number(rb_bytes *bytes, uint64_t value, size_t size)
{
    uint8_t stored[sizeof value];
    rb_store_64(stored, value);
    rb_bytes_add(bytes, stored, size);
}
