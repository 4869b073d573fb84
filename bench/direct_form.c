/* A comb by its definition, in loops that the compiler vectorises for this very processor. */
#include "bench.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define BLOCK 256
#define TAPS 512

typedef struct direct {
    float sound[TAPS + BLOCK];
    float columns[][TAPS]; /* back to front, with each end column twice more */
} direct;

static float filter(const float *sound, const float (*c)[TAPS], const float *w, size_t rows)
{
    float sums[64] = {0}, sum = 0;
    for (size_t k = 0; k < TAPS; k += 64)
        for (size_t i = 0; i < 64; i++) {
            float tap = 0;
            for (size_t row = 0; row < rows; row++)
                tap += w[row] * c[row][k + i];
            sums[i] += tap * sound[k + i];
        }
    for (size_t i = 0; i < 64; i++)
        sum += sums[i];
    return sum;
}

static void process(contender *self, const float *in, float *out)
{
    direct *d = self->state;
    const reference_bank *bank = &self->problem->bank;
    memcpy(d->sound + TAPS, in, BLOCK * sizeof *in);
    /* The LFO is a recurrence, since a cosine for every frame would cost as much as the taps. */
    double step = 2 * M_PI * self->problem->hertz / RATE, twice = 2 * cos(step);
    double angle = step * ((double)self->frame - (double)bank->origin);
    double before = cos(angle - step), now = cos(angle);
    for (size_t n = 0; n < BLOCK; n++) {
        double u = (0.5 - now / 2) * (double)(bank->columns - 1), next = twice * now - before;
        const float(*c)[TAPS] = d->columns + (int)u;
        float s = (float)(u - (int)u), inner = s * (s - 1) / 6, outer = (s + 1) * (s - 2) / 2;
        const float cubic[] = {inner * (2 - s), outer * (s - 1), -outer * s, inner * (s + 1)};
        if (bank->columns == 1)
            out[n] = filter(d->sound + n + 1, c + 1, (float[]){1}, 1);
        else
            out[n] = filter(d->sound + n + 1, c, cubic, 4);
        before = now;
        now = next;
    }
    memmove(d->sound, d->sound + BLOCK, TAPS * sizeof *in);
}

contender direct_form(const problem *p)
{
    const reference_bank *bank = &p->bank;
    if (bank->taps > TAPS || (bank->columns > 1 && (!p->comb || bank->order != 3)))
        give_up("the direct form takes a still mask or a cubic comb, of up to 512 taps");
    direct *d = must_allocate(1, sizeof *d + (bank->columns + 3) * sizeof *d->columns);
    for (size_t row = 0; row < bank->columns + 3; row++) {
        size_t column = row == 0 ? 0 : row > bank->columns ? bank->columns - 1 : row - 1;
        for (size_t k = 0; k < bank->taps; k++)
            d->columns[row][TAPS - 1 - k] = bank->values[column * bank->taps + k];
    }
    return (contender){.name = "direct form",
                       .problem = p,
                       .block = BLOCK,
                       .state = d,
                       .process = process,
                       .release = free};
}
