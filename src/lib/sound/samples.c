/* The loops here are written for the compiler to vectorise. */
#include "sound/samples.h"

#include "base/numbers.h"
#include "sound/bytes.h"

#include <string.h>

#define FULL_SCALE_32 0x1p31F
#define BELOW_FULL_SCALE_32 0x1.fffffep30F
#define BELOW_ONE_HALF 0x1.fffffep-2F

static const struct {
    const char *name;
    size_t bytes;
} formats[] = {
    [RB_FORMAT_DEFAULT] = {"default", 0},
    [RB_U8] = {"u8", 1},
    [RB_S16] = {"s16", 2},
    [RB_S24] = {"s24", 3},
    [RB_S32] = {"s32", 4},
    [RB_F32] = {"f32", 4},
    [RB_F64] = {"f64", 8},
};

size_t rb_sample_bytes(rb_sample_format format)
{
    return formats[format].bytes;
}

bool rb_sample_is_float(rb_sample_format format)
{
    return format == RB_F32 || format == RB_F64;
}

const char *rb_sample_name(rb_sample_format format)
{
    return formats[format].name;
}

void rb_decode_samples(rb_sample_format format, const uint8_t *restrict bytes, size_t count,
                       float *restrict samples)
{
    if (format == RB_U8) {
        for (size_t i = 0; i < count; i++)
            samples[i] = (float)(bytes[i] - 0x80) * 0x1p-7F;
    } else if (format == RB_S16) {
        for (size_t i = 0; i < count; i++)
            samples[i] = (float)(int16_t)rb_load_16(bytes + 2 * i) * 0x1p-15F;
    } else if (format == RB_S24) {
        for (size_t i = 0; i < count; i++) {
            uint32_t value = (uint32_t)rb_load_16(bytes + 3 * i) << 8;
            samples[i] = (float)(int32_t)(value | (uint32_t)bytes[3 * i + 2] << 24) * 0x1p-31F;
        }
    } else if (format == RB_S32) {
        for (size_t i = 0; i < count; i++)
            samples[i] = (float)(int32_t)rb_load_32(bytes + 4 * i) * 0x1p-31F;
    } else if (format == RB_F32) {
        for (size_t i = 0; i < count; i++) {
            uint32_t bits = rb_load_32(bytes + 4 * i);
            memcpy(&samples[i], &bits, sizeof bits);
        }
    } else {
        for (size_t i = 0; i < count; i++) {
            uint64_t bits = rb_load_64(bytes + 8 * i);
            double value = 0;
            memcpy(&value, &bits, sizeof bits);
            samples[i] = (float)value;
        }
    }
}

void rb_encode_floats(rb_sample_format format, const float *restrict samples, size_t count,
                      uint8_t *restrict bytes)
{
    if (format == RB_F32) {
        for (size_t i = 0; i < count; i++) {
            uint32_t bits = 0;
            memcpy(&bits, &samples[i], sizeof bits);
            rb_store_32(bytes + 4 * i, bits);
        }
    } else {
        for (size_t i = 0; i < count; i++) {
            double value = samples[i];
            uint64_t bits = 0;
            memcpy(&bits, &value, sizeof bits);
            rb_store_64(bytes + 8 * i, bits);
        }
    }
}

void rb_encode_integers(rb_sample_format format, const int32_t *restrict values, size_t count,
                        uint8_t *restrict bytes)
{
    if (format == RB_U8) {
        for (size_t i = 0; i < count; i++)
            bytes[i] = (uint8_t)((uint32_t)values[i] >> 24 ^ 0x80);
    } else if (format == RB_S16) {
        for (size_t i = 0; i < count; i++)
            rb_store_16(bytes + 2 * i, (uint16_t)((uint32_t)values[i] >> 16));
    } else if (format == RB_S24) {
        for (size_t i = 0; i < count; i++) {
            rb_store_16(bytes + 3 * i, (uint16_t)((uint32_t)values[i] >> 8));
            bytes[3 * i + 2] = (uint8_t)((uint32_t)values[i] >> 24);
        }
    } else {
        for (size_t i = 0; i < count; i++)
            rb_store_32(bytes + 4 * i, (uint32_t)values[i]);
    }
}

void rb_quantize(const float *restrict samples, size_t count, unsigned bits,
                 int32_t *restrict values)
{
    float scale = ldexpf(1, (int)bits - 1);
    float highest = fminf(scale - 1, BELOW_FULL_SCALE_32);
    for (size_t i = 0; i < count; i++) {
        float value = samples[i] * scale;
        value = value > -scale ? value : -scale;
        value = value < highest ? value : highest;
        int32_t rounded = (int32_t)(value + copysignf(BELOW_ONE_HALF, value));
        values[i] = (int32_t)((uint32_t)rounded << (32 - bits));
    }
    /* No float holds the largest 32-bit value. */
    for (size_t i = 0; scale == FULL_SCALE_32 && i < count; i++)
        values[i] = samples[i] >= 1 ? INT32_MAX : values[i];
}

/* The difference of two uniform numbers, from the halves of one SplitMix64 hash. */
static double triangular_noise(uint64_t index)
{
    uint64_t z = rb_random_at(0, index);
    return (double)((int64_t)(z >> 32) - (int64_t)(z & UINT32_MAX)) * 0x1p-32;
}

void rb_quantize_dithered(const float *restrict samples, size_t count, unsigned bits,
                          uint64_t first, int32_t *restrict values)
{
    double scale = ldexp(1, (int)bits - 1);
    for (size_t i = 0; i < count; i++) {
        double value = samples[i] * scale + triangular_noise(first + i);
        long rounded = lrint(rb_clamp(value, -scale, scale - 1));
        values[i] = (int32_t)((uint32_t)rounded << (32 - bits));
    }
}

float rb_peak(const float *samples, size_t count)
{
    /* Without their signs, floats are in the order of their bits, with infinity and NaN on top. */
    int32_t largest = 0;
    for (size_t i = 0; i < count; i++) {
        int32_t bits = 0;
        memcpy(&bits, &samples[i], sizeof bits);
        bits &= INT32_MAX;
        largest = bits > largest ? bits : largest;
    }
    float peak = 0;
    memcpy(&peak, &largest, sizeof peak);
    return peak;
}
