#include "mask/geometry/grid.h"

#include "base/numbers.h"

#include <stdlib.h>

/* Coordinates that were once single precision differ by less than this share of their span. */
static const double same_mark = 1e-6;

typedef struct grid {
    rb_tiling tiling;
    size_t rulers;
    size_t axis[3], marks[3];
    rb_ruler ruler[3];
    uint32_t *column; /* at each crossing of marks; the last ruler's change fastest */
} grid;

static void stretches_of(const grid *self, size_t tile, size_t stretch[3])
{
    for (size_t r = self->rulers; r-- > 1; tile /= self->ruler[r].count)
        stretch[r] = tile % self->ruler[r].count;
    stretch[0] = tile;
}

static void corners(const rb_tiling *tiling, size_t tile, rb_cell *cell)
{
    const grid *self = (const grid *)tiling;
    size_t stretch[3];
    stretches_of(self, tile, stretch);
    cell->count = 1;
    cell->column[0] = 0;
    for (size_t r = 0; r < self->rulers; r++) {
        const rb_stretch *own = &self->ruler[r].stretch[stretch[r]];
        cell->count *= own->count;
        for (size_t i = cell->count; i-- > 0;)
            cell->column[i] =
                cell->column[i / own->count] * (uint32_t)self->marks[r] + own->mark[i % own->count];
    }
    for (size_t i = 0; i < cell->count; i++)
        cell->column[i] = self->column[cell->column[i]];
}

static bool weigh(const rb_tiling *tiling, const rb_point *point, rb_cell *cell)
{
    const grid *self = (const grid *)tiling;
    size_t stretch[3], count = 1;
    stretches_of(self, rb_tile_of(cell), stretch);
    bool inside = true;
    cell->weight[0] = 1;
    for (size_t r = 0; r < self->rulers; r++) {
        double along[4];
        size_t marks = self->ruler[r].stretch[stretch[r]].count;
        inside &= rb_ruler_weigh(&self->ruler[r], stretch[r], point->at[self->axis[r]], along);
        for (size_t i = count; i-- > 0;)
            for (size_t k = marks; k-- > 0;)
                cell->weight[i * marks + k] = cell->weight[i] * along[k];
        count *= marks;
    }
    return inside;
}

static void find(const rb_tiling *tiling, const rb_point *point, rb_cell *cell)
{
    const grid *self = (const grid *)tiling;
    size_t tile = 0;
    for (size_t r = 0; r < self->rulers; r++)
        tile =
            tile * self->ruler[r].count + rb_ruler_find(&self->ruler[r], point->at[self->axis[r]]);
    cell->index = rb_cell_index(tile, 0);
    corners(tiling, tile, cell);
    weigh(tiling, point, cell);
}

/* Writes the distinct values of one coordinate, and counts them. */
static size_t list_marks(const rb_point *points, size_t count, size_t axis, double *marks)
{
    for (size_t i = 0; i < count; i++)
        marks[i] = points[i].at[axis];
    qsort(marks, count, sizeof *marks, rb_compare_numbers);
    double least_step = same_mark * (marks[count - 1] - marks[0]);
    size_t distinct = 1;
    for (size_t i = 1; i < count; i++)
        if (marks[i] - marks[distinct - 1] > least_step)
            marks[distinct++] = marks[i];
    return distinct;
}

static size_t mark_at(const double *marks, size_t count, double value)
{
    size_t first = 0;
    for (size_t half; (half = count / 2) > 0; count -= half)
        first += marks[first + half] <= value ? half : 0;
    return first;
}

/* False if two points share a crossing. */
static bool place_columns(grid *self, const rb_point *points, size_t count, const double *marks)
{
    for (size_t i = 0; i < count; i++)
        self->column[i] = UINT32_MAX;
    for (size_t i = 0; i < count; i++) {
        size_t crossing = 0;
        for (size_t r = 0; r < self->rulers; r++)
            crossing = crossing * self->marks[r] +
                       mark_at(marks + r * count, self->marks[r], points[i].at[self->axis[r]]);
        if (self->column[crossing] != UINT32_MAX)
            return false;
        self->column[crossing] = (uint32_t)i;
    }
    return true;
}

static bool rule(grid *self, const rb_point *points, size_t count, const rb_ruling rulings[3],
                 double *marks, rb_pool *pool)
{
    size_t crossings = 1;
    for (size_t axis = 0; axis < 3; axis++) {
        size_t distinct = list_marks(points, count, axis, marks + self->rulers * count);
        if (distinct == 1)
            continue;
        self->axis[self->rulers] = axis;
        self->marks[self->rulers++] = distinct;
        crossings *= distinct;
    }
    if (crossings != count)
        return false;
    self->column = rb_pool_take(pool, count, sizeof *self->column);
    if (!self->column || !place_columns(self, points, count, marks))
        return false;
    for (size_t r = 0; r < self->rulers; r++) {
        rb_ruling ruling = rulings[self->axis[r]];
        if (!rb_ruler_init(&self->ruler[r], marks + r * count, self->marks[r], ruling, pool))
            return false;
        self->tiling.tiles *= self->ruler[r].count;
        self->tiling.most_columns *= self->ruler[r].stretch[1].count;
    }
    return true;
}

const rb_tiling *rb_grid_new(const rb_point *points, size_t count, const rb_ruling rulings[3],
                             rb_pool *pool)
{
    grid *self = rb_pool_take(pool, 1, sizeof *self);
    double *marks = calloc(3 * count, sizeof *marks);
    pool->failed |= !marks;
    bool ruled = self && marks;
    if (ruled) {
        self->tiling = (rb_tiling){1, 1, find, weigh, corners};
        ruled = rule(self, points, count, rulings, marks, pool);
    }
    free(marks);
    return ruled ? &self->tiling : NULL;
}
