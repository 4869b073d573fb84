#include "mask/designed/loudness.h"

#include "mask/designed/misfit.h"

#include <math.h>

enum {
    LANES = 8
};

static const double quiet = 1e-3;

static double sum_of_squares(const float *taps, size_t count)
{
    double lanes[LANES] = {0}, sum = 0;
    size_t whole = count - count % LANES;
    for (size_t first = 0; first < whole; first += LANES)
        for (size_t i = 0; i < LANES; i++)
            lanes[i] += (double)taps[first + i] * taps[first + i];
    for (size_t i = whole; i < count; i++)
        sum += (double)taps[i] * taps[i];
    for (size_t i = 0; i < LANES; i++)
        sum += lanes[i];
    return sum;
}

int rb_pink_octaves(double rate)
{
    return ilogb(rate / 2 / rb_lowest_hz(rate));
}

size_t rb_add_in_pairs(float *taps, size_t count)
{
    size_t pairs = count / 2;
    for (size_t i = 0; i < pairs; i++)
        taps[i] = taps[2 * i] + taps[2 * i + 1];
    if (count % 2 == 1)
        taps[pairs] = taps[count - 1];
    return count - pairs;
}

/* The sum over ever lower octaves weighs each frequency by 1/f, to within about 2 dB. */
rb_loudness rb_loudness_of(float *taps, size_t count, int octaves)
{
    double white = sum_of_squares(taps, count), pink = white;
    for (; octaves > 0; octaves--) {
        count = rb_add_in_pairs(taps, count);
        pink += sum_of_squares(taps, count);
    }
    return (rb_loudness){white, pink};
}

void rb_loudness_raise_floor(rb_loudness *floor, rb_loudness mask)
{
    floor->white = fmax(floor->white, quiet * mask.white);
    floor->pink = fmax(floor->pink, quiet * mask.pink);
}

double rb_loudness_ratio(rb_loudness error, rb_loudness mask, rb_loudness floor)
{
    return fmax(error.white / fmax(mask.white, floor.white),
                error.pink / fmax(mask.pink, floor.pink));
}
