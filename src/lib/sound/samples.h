/* Sample formats, and fast conversion between them and floats. */
#ifndef RB_SOUND_SAMPLES_H
#define RB_SOUND_SAMPLES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum rb_sample_format {
    RB_FORMAT_DEFAULT = 0,
    RB_S16,
    RB_S24,
    RB_S32,
    RB_F32,
    RB_F64,
    RB_U8
} rb_sample_format;

size_t rb_sample_bytes(rb_sample_format format);
bool rb_sample_is_float(rb_sample_format format);
const char *rb_sample_name(rb_sample_format format);

/* From little-endian bytes. Integers are divided by a power of two, so 24 bits or fewer come back
 * from rb_quantize() as they were. */
void rb_decode_samples(rb_sample_format format, const uint8_t *bytes, size_t count, float *samples);

/* To little-endian bytes: the first for RB_F32 and RB_F64, the second for the others. */
void rb_encode_floats(rb_sample_format format, const float *samples, size_t count, uint8_t *bytes);
void rb_encode_integers(rb_sample_format format, const int32_t *values, size_t count,
                        uint8_t *bytes);

/* Rounds to `bits` bits, saturates, and moves those bits to the top. No sample may be NaN. */
void rb_quantize(const float *samples, size_t count, unsigned bits, int32_t *values);

/* The same, with triangular dither that depends only on a sample's number, counted from `first`. */
void rb_quantize_dithered(const float *samples, size_t count, unsigned bits, uint64_t first,
                          int32_t *values);

/* The largest magnitude; not finite if any sample is not. */
float rb_peak(const float *samples, size_t count);

#endif
