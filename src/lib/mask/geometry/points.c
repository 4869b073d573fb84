#include "mask/geometry/points.h"

#include "base/numbers.h"

#include <stdlib.h>

static const double degree = RB_PI / 180;

double rb_length(rb_point a)
{
    return sqrt(rb_dot(a, a));
}

rb_point rb_unit_vector(rb_point a)
{
    double length = rb_length(a);
    return length > 0 ? rb_scaled(a, 1 / length) : (rb_point){{1, 0, 0}};
}

rb_point rb_direction(double azimuth, double elevation)
{
    double level = cos(elevation * degree);
    return (rb_point){
        {level * cos(azimuth * degree), level * sin(azimuth * degree), sin(elevation * degree)}};
}

double rb_azimuth_of(rb_point direction)
{
    return atan2(direction.at[1], direction.at[0]) / degree;
}

double rb_elevation_of(rb_point direction)
{
    return atan2(direction.at[2], hypot(direction.at[0], direction.at[1])) / degree;
}

rb_box rb_box_round(const rb_point *points, size_t count)
{
    rb_box box = {points[0], points[0], 0};
    for (size_t axis = 0; axis < 3; axis++) {
        for (size_t i = 1; i < count; i++) {
            box.low.at[axis] = fmin(box.low.at[axis], points[i].at[axis]);
            box.high.at[axis] = fmax(box.high.at[axis], points[i].at[axis]);
        }
        box.size = fmax(box.size, box.high.at[axis] - box.low.at[axis]);
    }
    return box;
}

rb_flat rb_flat_through(const rb_point *points, size_t count, double thickness)
{
    rb_flat flat = {.origin = points[0]};
    for (; flat.dimensions < 3; flat.dimensions++) {
        rb_point furthest = {{0}};
        for (size_t i = 1; i < count; i++) {
            rb_point off = rb_moved(points[i], -1, flat.origin);
            for (size_t k = 0; k < flat.dimensions; k++)
                off = rb_moved(off, -rb_dot(off, flat.axis[k]), flat.axis[k]);
            if (rb_dot(off, off) > rb_dot(furthest, furthest))
                furthest = off;
        }
        if (rb_length(furthest) <= thickness)
            break;
        flat.axis[flat.dimensions] = rb_unit_vector(furthest);
    }
    return flat;
}

typedef struct ranked {
    double depth;
    size_t index;
} ranked;

static int by_depth(const void *left, const void *right)
{
    const ranked *a = left, *b = right;
    if (a->depth != b->depth)
        return a->depth < b->depth ? -1 : 1;
    return a->index < b->index ? -1 : 1;
}

size_t *rb_find_twins(const rb_point *points, size_t count, double distance)
{
    /* Twins are close in the order along any line, and no grid lies square to this one. */
    const rb_point askew = rb_unit_vector((rb_point){{1, RB_PI / 5, sqrt(2) / 7}});
    ranked *order = calloc(count, sizeof *order);
    size_t *twins = order ? calloc(count, sizeof *twins) : NULL;
    for (size_t i = 0; twins && i < count; i++) {
        order[i] = (ranked){rb_dot(points[i], askew), i};
        twins[i] = i;
    }
    if (twins)
        qsort(order, count, sizeof *order, by_depth);
    for (size_t i = 0; twins && i < count; i++) {
        size_t a = order[i].index;
        for (size_t j = i; j-- > 0 && order[i].depth - order[j].depth <= distance;) {
            size_t b = order[j].index;
            if (rb_length(rb_moved(points[a], -1, points[b])) > distance)
                continue;
            twins[rb_max(twins[a], twins[b])] = rb_min(twins[a], twins[b]);
            twins[a] = rb_min(twins[a], twins[b]);
            break;
        }
    }
    for (size_t i = 0; twins && i < count; i++)
        twins[i] = twins[twins[i]];
    free(order);
    return twins;
}
