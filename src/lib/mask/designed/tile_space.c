#include "mask/designed/tile_space.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "dsp/kernels.h"

#include <stdlib.h>

enum {
    LANES = 4, /* weights that are summed together */
    LINE = RB_ALIGNMENT / sizeof(float),
    REGIONS = 16
};

typedef float quad __attribute__((vector_size(LANES * sizeof(float)), aligned(4), may_alias));

static const double hair = 1e-9;

typedef struct node {
    /* A fork. */
    size_t first_child, axis;
    double value;

    /* A tile. Its weights have a row for each term along `axis`, the one that has more, from the
     * last to the first. A row has the `count` weights, padded to lanes, of each term of the other
     * axis. */
    rb_rectangle reach;
    double scale[2]; /* from the reach to a width of 2 */
    size_t first_column, count;
    size_t terms[2], row;
    float *weights; /* the constant ones are 0 in their row, and come after it */
} node;

struct rb_tile_space {
    rb_space space;
    const rb_bank *bank;
    const rb_kernels *kernels;
    size_t count, capacity;
    node *nodes;
};

/* Brings a point within 0..1. The weights have a corner or a jump where that starts, so a number
 * for the region that it came from is part of its cell. */
static size_t fold(const rb_tile_space *self, const double *point, double *inside)
{
    size_t regions = 0;
    for (size_t axis = 0; axis < 2; axis++) {
        double value = point[axis], region = (value > 1 + hair) - (value < -hair);
        if (self->bank->edge == RB_WRAP) {
            region = floor(value);
            value -= region;
        }
        inside[axis] = rb_clamp(value, 0, 1);
        regions = regions * REGIONS + ((size_t)(int64_t)rb_clamp(region, -1e15, 1e15) % REGIONS);
    }
    return regions;
}

/* The small terms are added first, and the constant last and in double precision, so that rounding
 * does not hide how smoothly the weights move. */
static void fill_weights(const rb_tile_space *self, const node *tile, const double *inside,
                         rb_cell *cell)
{
    float values[2][RB_MAX_SERIES_TERMS];
    for (size_t axis = 0; axis < 2; axis++) {
        double exact[RB_MAX_SERIES_TERMS];
        size_t terms = tile->terms[axis];
        rb_chebyshev_values((inside[axis] - tile->reach.low[axis]) * tile->scale[axis] - 1, terms,
                            exact);
        for (size_t i = 0; i < terms; i++)
            values[axis][i] = (float)exact[terms - 1 - i];
    }
    size_t rows = tile->terms[tile->axis], others = tile->terms[1 - tile->axis];
    const float *parts[RB_MAX_SERIES_TERMS];
    for (size_t i = 0; i < rows; i++)
        parts[i] = tile->weights + i * tile->row;
    _Alignas(RB_ALIGNMENT) float row[RB_MAX_SERIES_TERMS * RB_MAX_CELL_COLUMNS];
    self->kernels->combine(row, parts, values[tile->axis], rows, tile->row);
    const float *constant = tile->weights + rows * tile->row;
    size_t padded = rb_round_up(tile->count, LANES);
    for (size_t first = 0; first < tile->count; first += LANES) {
        quad sum = {0};
        for (size_t i = 0; i < others; i++)
            sum += values[1 - tile->axis][i] * *(const quad *)(row + i * padded + first);
        for (size_t lane = 0; lane < LANES; lane++)
            cell->weight[first + lane] = (double)constant[first + lane] + sum[lane];
    }
}

static void find(const rb_space *space, size_t source, const double *point, rb_cell *cell)
{
    (void)source;
    const rb_tile_space *self = (const rb_tile_space *)space;
    double inside[2];
    size_t regions = fold(self, point, inside);
    const node *at = self->nodes;
    while (at->first_child)
        at = &self->nodes[at->first_child + (inside[at->axis] >= at->value)];
    cell->index = (size_t)(at - self->nodes) * REGIONS * REGIONS + regions;
    cell->count = at->count;
    for (size_t i = 0; i < at->count; i++)
        cell->column[i] = (uint32_t)(at->first_column + i);
    fill_weights(self, at, inside, cell);
}

static bool weigh(const rb_space *space, size_t source, const double *point, rb_cell *cell)
{
    (void)source;
    const rb_tile_space *self = (const rb_tile_space *)space;
    const node *tile = &self->nodes[cell->index / REGIONS / REGIONS];
    double inside[2];
    if (cell->count == 0 || fold(self, point, inside) != cell->index % (REGIONS * REGIONS))
        return false;
    for (size_t axis = 0; axis < 2; axis++)
        if (inside[axis] < tile->reach.low[axis] || inside[axis] > tile->reach.high[axis])
            return false;
    fill_weights(self, tile, inside, cell);
    return true;
}

static void release(rb_space *space)
{
    rb_tile_space *self = (rb_tile_space *)space;
    for (size_t i = 0; i < self->count; i++)
        free(self->nodes[i].weights);
    free(self->nodes);
    free(self);
}

static bool add_node(rb_tile_space *self)
{
    if (self->count == self->capacity) {
        size_t capacity = 2 * self->capacity + 16;
        node *nodes = realloc(self->nodes, capacity * sizeof *nodes);
        if (!nodes)
            return false;
        self->nodes = nodes;
        self->capacity = capacity;
    }
    self->nodes[self->count++] = (node){0};
    self->space.bytes += sizeof(node);
    return true;
}

rb_tile_space *rb_tile_space_new(void)
{
    rb_tile_space *self = calloc(1, sizeof *self);
    if (!self || !add_node(self)) {
        free(self);
        return NULL;
    }
    self->space = (rb_space){.sources = 1, .find = find, .weigh = weigh, .release = release};
    self->kernels = rb_kernels_best();
    return self;
}

bool rb_tile_space_fork(rb_tile_space *self, size_t index, size_t axis, double value, size_t *first)
{
    *first = self->count;
    self->nodes[index] = (node){.first_child = *first, .axis = axis, .value = value};
    for (int child = 0; child < 2; child++)
        if (!add_node(self))
            return false;
    return true;
}

/* The terms of each axis, up to the last that has any weight. */
static void count_terms(const rb_series *weights, size_t terms[2])
{
    terms[0] = terms[1] = 1;
    for (size_t index = 0; index < rb_series_count(weights); index++)
        for (size_t i = 0; i < weights->length; i++)
            if (rb_series_vector(weights, index)[i] != 0) {
                terms[0] = rb_max(terms[0], index % weights->terms[0] + 1);
                terms[1] = rb_max(terms[1], index / weights->terms[0] + 1);
                break;
            }
}

bool rb_tile_space_set_tile(rb_tile_space *self, size_t index, const rb_rectangle *reach,
                            size_t first_column, const rb_series *weights, const double *scales)
{
    node *tile = &self->nodes[index];
    *tile = (node){.reach = *reach,
                   .scale = {2 / rb_width(reach, 0), 2 / rb_width(reach, 1)},
                   .first_column = first_column,
                   .count = weights->length};
    count_terms(weights, tile->terms);
    size_t axis = tile->axis = tile->terms[1] > tile->terms[0];
    size_t rows = tile->terms[axis], others = tile->terms[1 - axis];
    size_t padded = rb_round_up(tile->count, LANES);
    tile->row = rb_round_up(others * padded, LINE);
    tile->weights = rb_aligned_calloc(rows * tile->row + padded, sizeof(float));
    if (!tile->weights)
        return false;
    for (size_t term = 0; term < rows * others; term++) {
        size_t at[] = {term % tile->terms[0], term / tile->terms[0]};
        const float *from = rb_series_vector(weights, at[0] + at[1] * weights->terms[0]);
        float *to = tile->weights + (term == 0 ? rows * tile->row
                                               : (rows - 1 - at[axis]) * tile->row +
                                                     (others - 1 - at[1 - axis]) * padded);
        for (size_t column = 0; column < tile->count; column++)
            to[column] = (float)(from[column] / scales[column]);
    }
    self->space.most_columns = rb_max(self->space.most_columns, tile->count);
    self->space.bytes += (rows * tile->row + padded) * sizeof(float);
    return true;
}

rb_space *rb_tile_space_finish(rb_tile_space *self, const rb_bank *bank)
{
    self->bank = bank;
    return &self->space;
}
