/* Little-endian numbers at any address, and a growing run of bytes. */
#ifndef RB_SOUND_BYTES_H
#define RB_SOUND_BYTES_H

#include <endian.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

static inline uint16_t rb_load_16(const uint8_t *bytes)
{
    uint16_t value = 0;
    memcpy(&value, bytes, sizeof value);
    return le16toh(value);
}

static inline void rb_store_16(uint8_t *bytes, uint16_t value)
{
    value = htole16(value);
    memcpy(bytes, &value, sizeof value);
}

static inline uint32_t rb_load_32(const uint8_t *bytes)
{
    uint32_t value = 0;
    memcpy(&value, bytes, sizeof value);
    return le32toh(value);
}

static inline void rb_store_32(uint8_t *bytes, uint32_t value)
{
    value = htole32(value);
    memcpy(bytes, &value, sizeof value);
}

static inline uint64_t rb_load_64(const uint8_t *bytes)
{
    uint64_t value = 0;
    memcpy(&value, bytes, sizeof value);
    return le64toh(value);
}

static inline void rb_store_64(uint8_t *bytes, uint64_t value)
{
    value = htole64(value);
    memcpy(bytes, &value, sizeof value);
}

static inline bool rb_starts_with(const uint8_t *bytes, const char *text)
{
    return memcmp(bytes, text, strlen(text)) == 0;
}

/* Starts zeroed; free `data`. Once memory has run short, `failed` is set and nothing is added. */
typedef struct rb_bytes {
    uint8_t *data;
    size_t size, capacity;
    bool failed;
} rb_bytes;

/* Adds `size` zeros and returns them, or NULL. */
uint8_t *rb_bytes_grow(rb_bytes *bytes, size_t size);

void rb_bytes_add(rb_bytes *bytes, const void *data, size_t size);

/* Adds the low `size` bytes of a number. */
void rb_bytes_add_number(rb_bytes *bytes, uint64_t value, size_t size);

#endif
