/* Small arithmetic that every part needs. */
#ifndef RB_BASE_NUMBERS_H
#define RB_BASE_NUMBERS_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

#define RB_PI 3.14159265358979323846
#define RB_COUNT(array) (sizeof(array) / sizeof *(array))

static inline size_t rb_min(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t rb_max(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* NaN gives `low`. */
static inline double rb_clamp(double value, double low, double high)
{
    double raised = value > low ? value : low;
    return raised < high ? raised : high;
}

static inline size_t rb_divide_up(size_t value, size_t divisor)
{
    return (value + divisor - 1) / divisor;
}

static inline size_t rb_round_up(size_t value, size_t multiple)
{
    return rb_divide_up(value, multiple) * multiple;
}

static inline size_t rb_next_power_of_two(size_t value)
{
    size_t power = 1;
    while (power < value)
        power *= 2;
    return power;
}

/* The remainder in 0..modulus - 1, for negative values too. */
static inline size_t rb_modulo(int64_t value, size_t modulus)
{
    int64_t rest = value % (int64_t)modulus;
    return (size_t)(rest < 0 ? rest + (int64_t)modulus : rest);
}

static inline double rb_from_db(double db)
{
    return pow(10, db / 20);
}

static inline double rb_to_db(double gain)
{
    return 20 * log10(gain);
}

/* Half a cosine that rises from 0 to 1 as `along` does, and then stays there. */
static inline double rb_fade(double along)
{
    return along < 1 ? 0.5 - 0.5 * cos(RB_PI * along) : 1;
}

/* SplitMix64's output function. */
static inline uint64_t rb_scramble(uint64_t z)
{
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9U;
    z = (z ^ z >> 27) * 0x94d049bb133111ebU;
    return z ^ z >> 31;
}

/* Number `index` of a seed's random sequence, without those before it. */
static inline uint64_t rb_random_at(uint64_t seed, uint64_t index)
{
    return rb_scramble(seed + (index + 1) * 0x9e3779b97f4a7c15U);
}

#endif
