#include "mask/geometry/places.h"

#include "base/numbers.h"
#include "mask/geometry/grid.h"
#include "mask/geometry/mesh.h"

#include <stdlib.h>

/* Further off than this many times the set's size, a point is only a direction. */
static const double furthest = 1e6;

/* Coordinate k is the product of row k and the point's offset from the origin. */
typedef struct projection {
    rb_geometry geometry;
    size_t axes;
    rb_point origin, row[3];
    double reach;
} projection;

static rb_point view_as_given(const rb_geometry *geometry, size_t source, const double *point)
{
    (void)source;
    rb_point seen = {{0}};
    for (size_t k = 0; k < ((const projection *)geometry)->axes; k++)
        seen.at[k] = point[k];
    return seen;
}

static rb_point view_projected(const rb_geometry *geometry, size_t source, const double *point)
{
    const projection *self = (const projection *)geometry;
    rb_point off = rb_moved(view_as_given(geometry, source, point), -1, self->origin);
    for (size_t k = 0; k < 3; k++)
        off.at[k] = rb_clamp(off.at[k], -self->reach, self->reach);
    return (rb_point){
        {rb_dot(off, self->row[0]), rb_dot(off, self->row[1]), rb_dot(off, self->row[2])}};
}

rb_flat rb_flat_of_places(const rb_point *points, size_t count)
{
    return rb_flat_through(points, count, 0.02 * rb_box_round(points, count).size / (double)count);
}

bool rb_is_even_line(const rb_point *points, size_t count)
{
    rb_flat flat = rb_flat_of_places(points, count);
    double *marks = flat.dimensions == 1 ? calloc(count, sizeof *marks) : NULL;
    if (!marks)
        return false;
    for (size_t i = 0; i < count; i++)
        marks[i] = rb_dot(points[i], flat.axis[0]);
    qsort(marks, count, sizeof *marks, rb_compare_numbers);
    bool even = rb_marks_are_even(marks, count, 0);
    free(marks);
    return even;
}

double rb_least_distance(const rb_point *points, size_t count)
{
    return fmin(1e-5, 0.01 / (double)count) * rb_box_round(points, count).size;
}

/* A line's direction as its leading axes see it, unless it hardly moves along them. */
static rb_point lead(rb_point direction, const bool leads[3])
{
    rb_point seen = direction;
    for (size_t k = 0; k < 3; k++)
        seen.at[k] *= leads[k];
    return rb_length(seen) > 0.05 ? seen : direction;
}

static const rb_tiling *tile_flat(projection *self, const rb_places *places, rowband_error *error)
{
    rb_flat flat = rb_flat_of_places(places->points, places->count);
    rb_box box = rb_box_round(places->points, places->count);
    if (flat.dimensions == 1)
        flat.axis[0] = lead(flat.axis[0], places->leads);
    self->geometry.view = view_projected;
    self->origin = rb_scaled(rb_moved(box.low, 1, box.high), 0.5);
    self->reach = furthest * box.size;
    for (size_t k = 0; k < flat.dimensions; k++)
        self->row[k] = rb_scaled(flat.axis[k], 1 / box.size);

    rb_pool *pool = &self->geometry.pool;
    rb_point *seen = calloc(places->count, sizeof *seen);
    pool->failed |= !seen;
    if (!seen)
        return NULL;
    for (size_t i = 0; i < places->count; i++)
        seen[i] = view_projected(&self->geometry, 0, places->points[i].at);
    rb_ruling along = {places->ruling->interpolation, .inward = places->ruling->inward};
    const rb_tiling *tiling = NULL;
    if (flat.dimensions > 1)
        tiling = rb_mesh_new(seen, places->count, flat.dimensions == 2 ? RB_IN_PLANE : RB_IN_SPACE,
                             along.interpolation == RB_NEAREST, pool, error);
    else if (!(tiling = rb_grid_new(seen, places->count, (rb_ruling[3]){along}, pool)))
        rb_fail(error, ROWBAND_ERROR_INVALID,
                "two measured points are at the same place along their line; leave one out");
    free(seen);
    return tiling;
}

rb_geometry *rb_places_geometry(const rb_places *places, rowband_error *error)
{
    projection *self = rb_geometry_new(sizeof *self, error);
    if (!self)
        return NULL;
    self->axes = places->axes;
    self->geometry.view = view_as_given;
    rb_pool *pool = &self->geometry.pool;
    const rb_tiling *tiling = rb_grid_new(places->points, places->count, places->ruling, pool);
    if (!tiling && !pool->failed)
        tiling = tile_flat(self, places, error);
    return rb_geometry_finish(&self->geometry, tiling, error);
}
