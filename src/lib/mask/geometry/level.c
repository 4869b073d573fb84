/* Two unrelated columns at half strength are 3 dB down, and two equal ones lose nothing. The
 * products of each pair of a tile's columns tell which it is: with them, the energy of any mix is a
 * quadratic in the weights. The level that is wanted is the weighted sum of the columns' own. */
#include "mask/geometry/level.h"

#include "base/numbers.h"
#include "dsp/kernels.h"

#include <stdlib.h>

/* Columns that cancel are made up by no more than this, in energy: 12 dB. */
static const double most_boost = 16;

/* A span with less than this share of the loudest one's energy may be only noise. */
static const double faintest_span = 1e-3;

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
    /* A smooth limit. It leaves a gain of 1 as it is, and takes 0.03 dB from one of 3 dB. */
    double wanted = level * level, least = 1 / (most_boost * most_boost);
    double limited = sqrt((1 - least) * energy * energy + least * wanted * wanted);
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

typedef struct weighing {
    const rb_bank *bank;
    const rb_kernels *kernels;
    size_t span, spans;
    double *weight; /* of each span */
} weighing;

static double product_in(const weighing *how, size_t a, size_t b, size_t span)
{
    size_t first = span * how->span, taps = rb_min(how->span, how->bank->taps - first);
    double sum = 0;
    for (size_t channel = 0; channel < how->bank->channels; channel++)
        sum += how->kernels->dot(rb_bank_row(how->bank, a, channel) + first,
                                 rb_bank_row(how->bank, b, channel) + first, taps);
    return sum;
}

static float product_of(const weighing *how, size_t a, size_t b)
{
    double sum = 0;
    for (size_t span = 0; span < how->spans; span++)
        sum += how->weight[span] * product_in(how, a, b, span);
    return (float)sum;
}

/* One gain serves all of a decay. So that the few loud reflections do not set it alone, each span
 * counts by its amplitude and not by its energy. */
static void weigh_spans(weighing *how)
{
    double most = 0;
    for (size_t span = 0; span < how->spans; span++) {
        for (size_t column = 0; column < how->bank->columns; column++)
            how->weight[span] += product_in(how, column, column, span);
        most = fmax(most, how->weight[span]);
    }
    for (size_t span = 0; span < how->spans; span++)
        how->weight[span] = most > 0 ? 1 / sqrt(fmax(how->weight[span] / most, faintest_span)) : 1;
}

static void find_products(level_space *self, const weighing *how)
{
    const rb_tiling *tiling = self->geometry->tiling;
    for (size_t column = 0; column < how->bank->columns; column++)
        self->levels[column] = sqrtf(product_of(how, column, column));
    for (size_t tile = 0; tile < tiling->tiles; tile++) {
        rb_cell cell;
        tiling->corners(tiling, tile, &cell);
        float *product = self->products + tile * self->pairs;
        for (size_t i = 0; i < cell.count; i++) {
            for (size_t k = 0; k < i; k++)
                *product++ = product_of(how, cell.column[i], cell.column[k]);
            *product++ = self->levels[cell.column[i]] * self->levels[cell.column[i]];
        }
    }
}

rb_space *rb_level_space(rb_geometry *geometry, const rb_bank *bank, size_t span,
                         rowband_error *error)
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
    size_t spans = (bank->taps + span - 1) / span;
    weighing how = {bank, rb_kernels_best(), span, spans, calloc(spans, sizeof(double))};
    if (!self->products || !self->levels || !how.weight) {
        free(how.weight);
        release(&self->space);
        rb_fail_memory(error);
        return NULL;
    }
    weigh_spans(&how);
    find_products(self, &how);
    free(how.weight);
    return &self->space;
}
