#include "mask/designed/tile_space.h"

#include "base/numbers.h"

#include <stdlib.h>

enum {
    LANES = 12, /* weights that are summed together */
    REGIONS = 16
};

typedef float quad __attribute__((vector_size(4 * sizeof(float)), aligned(4), may_alias));

static const double hair = 1e-9;

typedef struct node {
    /* A fork. */
    size_t first_child, axis;
    double value;

    /* A tile. Only the terms that count are kept, each with its `count` weights padded to lanes. */
    rb_rectangle reach;
    double scale[2]; /* from the reach to a width of 2 */
    size_t first_column, count;
    size_t degrees[2], terms;
    uint8_t (*powers)[2];
    float *weights;
} node;

struct rb_tile_space {
    rb_space space;
    const rb_bank *bank;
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

/* The first term is added last and in double precision, so that rounding does not hide how smoothly
 * the weights move. */
static void fill_weights(const node *tile, const double *inside, rb_cell *cell)
{
    float values[2][RB_MAX_SERIES_TERMS];
    for (size_t axis = 0; axis < 2; axis++) {
        double exact[RB_MAX_SERIES_TERMS];
        rb_chebyshev_values((inside[axis] - tile->reach.low[axis]) * tile->scale[axis] - 1,
                            tile->degrees[axis], exact);
        for (size_t i = 0; i < tile->degrees[axis]; i++)
            values[axis][i] = (float)exact[i];
    }
    for (size_t first = 0; first < tile->count; first += LANES) {
        const float *weights = tile->weights + first * tile->terms;
        quad sums[LANES / 4] = {{0}};
        for (size_t term = tile->terms; --term > 0;) {
            float product = values[0][tile->powers[term][0]] * values[1][tile->powers[term][1]];
            for (size_t i = 0; i < LANES / 4; i++)
                sums[i] += product * ((const quad *)(weights + term * LANES))[i];
        }
        for (size_t lane = 0; lane < LANES; lane++)
            cell->weight[first + lane] = (double)weights[lane] + sums[lane / 4][lane % 4];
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
    fill_weights(at, inside, cell);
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
    fill_weights(tile, inside, cell);
    return true;
}

static void release(rb_space *space)
{
    rb_tile_space *self = (rb_tile_space *)space;
    for (size_t i = 0; i < self->count; i++) {
        free(self->nodes[i].powers);
        free(self->nodes[i].weights);
    }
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

static bool counts(const rb_series *weights, size_t index)
{
    for (size_t i = 0; i < weights->length; i++)
        if (rb_series_vector(weights, index)[i] != 0)
            return true;
    return index == 0;
}

bool rb_tile_space_set_tile(rb_tile_space *self, size_t index, const rb_rectangle *reach,
                            size_t first_column, const rb_series *weights, const double *scales)
{
    node *tile = &self->nodes[index];
    *tile = (node){.reach = *reach,
                   .scale = {2 / rb_width(reach, 0), 2 / rb_width(reach, 1)},
                   .first_column = first_column,
                   .count = weights->length,
                   .degrees = {weights->terms[0], weights->terms[1]},
                   .terms = 1};
    for (size_t i = 1; i < rb_series_count(weights); i++)
        tile->terms += counts(weights, i);
    size_t values = tile->terms * rb_round_up(tile->count, LANES);
    tile->powers = malloc(tile->terms * sizeof *tile->powers);
    tile->weights = calloc(values, sizeof *tile->weights);
    if (!tile->powers || !tile->weights)
        return false;
    for (size_t i = 0, term = 0; i < rb_series_count(weights); i++) {
        if (!counts(weights, i))
            continue;
        tile->powers[term][0] = (uint8_t)(i % weights->terms[0]);
        tile->powers[term][1] = (uint8_t)(i / weights->terms[0]);
        for (size_t column = 0; column < tile->count; column++)
            tile->weights[(column / LANES * tile->terms + term) * LANES + column % LANES] =
                (float)(rb_series_vector(weights, i)[column] / scales[column]);
        term++;
    }
    self->space.most_columns = rb_max(self->space.most_columns, tile->count);
    self->space.bytes += values * sizeof *tile->weights + tile->terms * sizeof *tile->powers;
    return true;
}

rb_space *rb_tile_space_finish(rb_tile_space *self, const rb_bank *bank)
{
    self->bank = bank;
    return &self->space;
}
