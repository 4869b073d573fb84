/* Points, directions, and what can be told of a set of them. */
#ifndef RB_MASK_GEOMETRY_POINTS_H
#define RB_MASK_GEOMETRY_POINTS_H

#include "base/error.h"

typedef struct rb_point {
    double at[3];
} rb_point;

static inline double rb_dot(rb_point a, rb_point b)
{
    return a.at[0] * b.at[0] + a.at[1] * b.at[1] + a.at[2] * b.at[2];
}

static inline rb_point rb_cross(rb_point a, rb_point b)
{
    return (rb_point){{a.at[1] * b.at[2] - a.at[2] * b.at[1], a.at[2] * b.at[0] - a.at[0] * b.at[2],
                       a.at[0] * b.at[1] - a.at[1] * b.at[0]}};
}

/* a + times b */
static inline rb_point rb_moved(rb_point a, double times, rb_point b)
{
    return (rb_point){
        {a.at[0] + times * b.at[0], a.at[1] + times * b.at[1], a.at[2] + times * b.at[2]}};
}

static inline rb_point rb_scaled(rb_point a, double times)
{
    return (rb_point){{times * a.at[0], times * a.at[1], times * a.at[2]}};
}

double rb_length(rb_point a);
/* Of length 1; straight ahead if `a` is 0. */
rb_point rb_unit_vector(rb_point a);

/* Directions have x ahead, y to the left and z up. Angles are in degrees. */
rb_point rb_direction(double azimuth, double elevation);
double rb_azimuth_of(rb_point direction); /* from -180 to 180 */
double rb_elevation_of(rb_point direction);

typedef struct rb_box {
    rb_point low, high;
    double size; /* its longest side */
} rb_box;

rb_box rb_box_round(const rb_point *points, size_t count);

/* The line, plane or space in which points lie. Its axes are at right angles and of length 1. */
typedef struct rb_flat {
    size_t dimensions;
    rb_point origin, axis[3];
} rb_flat;

/* The least flat that passes within `thickness` of every point. */
rb_flat rb_flat_through(const rb_point *points, size_t count, double thickness);

/* For each point, the first that is within `distance` of it, which is most often itself. Release
 * the list with free(). NULL if memory is short. */
size_t *rb_find_twins(const rb_point *points, size_t count, double distance);

#endif
