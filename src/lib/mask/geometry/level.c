/* Two unrelated columns at half strength are 3 dB down, and two equal ones lose nothing. The
 * products of each pair of a tile's columns tell which it is: with them, the energy of any mix is a
 * quadratic in the weights. The level that is wanted is the weighted sum of the columns' own. */
#include "mask/geometry/level.h"

#include "base/numbers.h"
#include "dsp/kernels.h"

#include <stdlib.h>

/* Columns that cancel are made up by no more than this, in energy: 12 dB. */
static const double most_boost = 16;

typedef struct level_space {
    rb_space space;
    rb_geometry *geometry;
    size_t pairs;    /* for each tile */
    float *products; /* of columns i and k <= i of a tile, in that order */
    float *levels;   /* of each column */
} level_space;

static void hold_level(const level_space *self, rb_cell *cell)
{
    if (cell->count == 1)
        return;
    const float *product = self->products + rb_tile_of(cell) * self->pairs;
    double level = 0, energy = 0;
    for (size_t i = 0; i < cell->count; i++) {
        double with_earlier = 0, weight = cell->weight[i];
        for (size_t k = 0; k < i; k++)
            with_earlier += cell->weight[k] * *product++;
        energy += weight * (2 * with_earlier + weight * *product++);
        level += weight * self->levels[cell->column[i]];
    }
    /* A smooth limit that leaves a gain of 1 as it is. */
    double wanted = level * level, limited = energy + (wanted - energy) / most_boost;
    double gain = limited > 0 && wanted > 0 ? sqrt(wanted / limited) : 1;
    for (size_t i = 0; i < cell->count; i++)
        cell->weight[i] *= gain;
}

static void find(const rb_space *space, size_t source, const double *point, rb_cell *cell)
{
    const level_space *self = (const level_space *)space;
    self->geometry->space.find(&self->geometry->space, source, point, cell);
    hold_level(self, cell);
}

static bool weigh(const rb_space *space, size_t source, const double *point, rb_cell *cell)
{
    const level_space *self = (const level_space *)space;
    bool inside = self->geometry->space.weigh(&self->geometry->space, source, point, cell);
    hold_level(self, cell);
    return inside;
}

static void release(rb_space *space)
{
    level_space *self = (level_space *)space;
    rb_space_free(&self->geometry->space);
    free(self->products);
    free(self->levels);
    free(self);
}

static float product_of(const rb_bank *bank, size_t a, size_t b, const rb_kernels *kernels)
{
    return kernels->dot(rb_bank_row(bank, a, 0), rb_bank_row(bank, b, 0),
                        bank->channels * bank->stride);
}

rb_space *rb_level_space(rb_geometry *geometry, const rb_bank *bank, rowband_error *error)
{
    const rb_tiling *tiling = geometry->tiling;
    level_space *self = malloc(sizeof *self);
    if (!self) {
        rb_fail_memory(error);
        return NULL;
    }
    size_t pairs = tiling->most_columns * (tiling->most_columns + 1) / 2;
    *self = (level_space){*rb_geometry_share(geometry), geometry, pairs,
                          calloc(tiling->tiles * pairs, sizeof(float)),
                          calloc(bank->columns, sizeof(float))};
    self->space.bytes += (tiling->tiles * pairs + bank->columns) * sizeof(float);
    self->space.find = find;
    self->space.weigh = weigh;
    self->space.release = release;
    if (!self->products || !self->levels) {
        release(&self->space);
        rb_fail_memory(error);
        return NULL;
    }
    const rb_kernels *kernels = rb_kernels_best();
    for (size_t column = 0; column < bank->columns; column++)
        self->levels[column] = sqrtf(product_of(bank, column, column, kernels));
    for (size_t tile = 0; tile < tiling->tiles; tile++) {
        rb_cell cell;
        tiling->corners(tiling, tile, &cell);
        float *product = self->products + tile * pairs;
        for (size_t i = 0; i < cell.count; i++) {
            for (size_t k = 0; k < i; k++)
                *product++ = product_of(bank, cell.column[i], cell.column[k], kernels);
            *product++ = self->levels[cell.column[i]] * self->levels[cell.column[i]];
        }
    }
    return &self->space;
}
