/* The geometry of measurements made at places: on a line, on a grid, or scattered. */
#ifndef RB_MASK_GEOMETRY_PLACES_H
#define RB_MASK_GEOMETRY_PLACES_H

#include "mask/geometry/geometry.h"
#include "mask/geometry/ruler.h"

typedef struct rb_places {
    const rb_point *points; /* distinct; coordinates past `axes` are 0 */
    size_t count, axes;
    rb_ruling ruling[3];
    /* On a slanting line, these axes alone say how far along it a point is. */
    bool leads[3];
} rb_places;

/* The line, plane or space that they fill, give or take how well a place is written down. */
rb_flat rb_flat_of_places(const rb_point *points, size_t count);

/* Whether they lie on a line, and rb_marks_are_even(). */
bool rb_is_even_line(const rb_point *points, size_t count);

/* Places closer than this are the same. */
double rb_least_distance(const rb_point *points, size_t count);

/* Its point is the first `axes` axes of the stage. NULL on failure. */
rb_geometry *rb_places_geometry(const rb_places *places, rowband_error *error);

#endif
