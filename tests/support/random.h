/* Seeded random numbers (SplitMix64), the same on every machine. */
#ifndef TEST_SUPPORT_RANDOM_H
#define TEST_SUPPORT_RANDOM_H

#include <stddef.h>
#include <stdint.h>

typedef struct random_source {
    uint64_t state; /* the seed, to begin with */
} random_source;

static inline uint64_t random_bits(random_source *source)
{
    uint64_t z = source->state += 0x9e3779b97f4a7c15U;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9U;
    z = (z ^ z >> 27) * 0x94d049bb133111ebU;
    return z ^ z >> 31;
}

static inline double random_between(random_source *source, double low, double high)
{
    return low + (high - low) * (double)(random_bits(source) >> 11) * 0x1p-53;
}

static inline size_t random_below(random_source *source, size_t limit)
{
    return (size_t)(random_bits(source) % limit);
}

/* White noise between -1 and 1. */
static inline void random_fill(random_source *source, float *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        values[i] = (float)random_between(source, -1, 1);
}

#endif
