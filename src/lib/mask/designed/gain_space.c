#include "mask/designed/gain_space.h"

#include <math.h>
#include <stdlib.h>

typedef struct gain_space {
    rb_space space;
    const rb_bank *bank;
    rb_bank *gains;
    size_t gain_axis;
} gain_space;

static void find(const rb_space *space, size_t source, const double *point, rb_cell *cell)
{
    (void)source;
    const gain_space *self = (const gain_space *)space;
    double level = point[self->gain_axis];
    float gain = 0;
    rb_bank_mask(self->gains, 0, self->bank->edge == RB_WRAP ? level - floor(level) : level, &gain);
    rb_column_weights columns =
        rb_bank_weights(self->bank, rb_bank_coordinate(self->bank, point[1 - self->gain_axis]));
    cell->index = 4 * columns.column[0] + columns.count;
    cell->count = columns.count;
    for (size_t i = 0; i < columns.count; i++) {
        cell->column[i] = (uint32_t)columns.column[i];
        cell->weight[i] = gain * columns.weight[i];
    }
}

static bool weigh(const rb_space *space, size_t source, const double *point, rb_cell *cell)
{
    rb_cell there;
    find(space, source, point, &there);
    if (there.index != cell->index)
        return false;
    for (size_t i = 0; i < there.count; i++)
        cell->weight[i] = there.weight[i];
    return true;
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
                      .most_columns = 4,
                      .bytes = rb_bank_bytes(gains),
                      .find = find,
                      .weigh = weigh,
                      .release = release};
    *self = (gain_space){space, bank, gains, gain_axis};
    return &self->space;
}
