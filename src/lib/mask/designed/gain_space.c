#include "mask/designed/gain_space.h"

#include <math.h>
#include <stdlib.h>

enum {
    CUBIC = 4 /* columns */
};

typedef struct gain_space {
    rb_space space;
    const rb_bank *bank;
    rb_bank *gains;
    size_t gain_axis;
} gain_space;

/* The first of the four columns round a position, and how far it is from the second to the third.
 */
static size_t interval_of(const rb_bank *bank, double position, double *share)
{
    double coordinate = rb_bank_coordinate(bank, position);
    int64_t left = (int64_t)coordinate, last = (int64_t)bank->columns - 3;
    left = left < last ? left : last;
    *share = coordinate - (double)left;
    return (size_t)left - 1;
}

static void cubic_weights(double s, double gain, double weights[CUBIC])
{
    double inner = gain * s * (s - 1) * (1.0 / 6), outer = gain * (s + 1) * (s - 2) / 2;
    weights[0] = inner * (2 - s);
    weights[1] = outer * (s - 1);
    weights[2] = -outer * s;
    weights[3] = inner * (s + 1);
}

static double gain_at(const gain_space *self, double position)
{
    double share = 0, weights[CUBIC], gain = 0;
    if (self->bank->edge == RB_WRAP)
        position -= floor(position);
    size_t first = interval_of(self->gains, position, &share);
    cubic_weights(share, 1, weights);
    for (size_t i = 0; i < CUBIC; i++)
        gain += weights[i] * *rb_bank_row(self->gains, first + i, 0);
    return gain;
}

static bool weigh(const rb_space *space, size_t source, const double *point, rb_cell *cell)
{
    (void)source;
    const gain_space *self = (const gain_space *)space;
    double share = 0;
    if (interval_of(self->bank, point[1 - self->gain_axis], &share) + 1 != cell->index)
        return false;
    cubic_weights(share, gain_at(self, point[self->gain_axis]), cell->weight);
    return true;
}

static void find(const rb_space *space, size_t source, const double *point, rb_cell *cell)
{
    (void)source;
    const gain_space *self = (const gain_space *)space;
    double share = 0;
    size_t first = interval_of(self->bank, point[1 - self->gain_axis], &share);
    cell->index = first + 1;
    cell->count = CUBIC;
    for (size_t i = 0; i < CUBIC; i++)
        cell->column[i] = (uint32_t)(first + i);
    cubic_weights(share, gain_at(self, point[self->gain_axis]), cell->weight);
}

static void release(rb_space *space)
{
    rb_bank_free(((gain_space *)space)->gains);
    free(space);
}

rb_space *rb_gain_space_new(const rb_bank *bank, rb_bank *gains, size_t gain_axis,
                            rowband_error *error)
{
    gain_space *self = malloc(sizeof *self);
    if (!self) {
        rb_fail_memory(error);
        return NULL;
    }
    rb_space space = {.sources = 1,
                      .most_columns = CUBIC,
                      .bytes = rb_bank_bytes(gains),
                      .find = find,
                      .weigh = weigh,
                      .release = release};
    *self = (gain_space){space, bank, gains, gain_axis};
    return &self->space;
}
