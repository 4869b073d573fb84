#include "mask/geometry/directions.h"

#include "base/numbers.h"
#include "mask/geometry/grid.h"
#include "mask/geometry/mesh.h"

#include <stdlib.h>
#include <string.h>

/* Directions that stray less than this from a plane, in radians, are a ring. */
static const double ring_thickness = 2e-3;

/* A level ring's elevations may have been measured too, and then spread over this share of its
 * width: 4 degrees for a whole one. So thin a hull would join directions from across the ring. */
static const double ring_wobble = 0.035;

typedef struct head {
    rb_geometry geometry;
    bool turns, is_ring, is_level;
    double last_azimuth;
    rb_point ring_axis[2]; /* at 0 and 90 degrees round the ring */
    rb_bearing bearing[RB_MAX_CHANNELS];
} head;

/* Turns axis `from` towards axis `to`. */
static void rotate(rb_point *point, size_t from, size_t to, double degrees)
{
    if (degrees == 0)
        return;
    double c = cos(degrees * (RB_PI / 180)), s = sin(degrees * (RB_PI / 180));
    double a = point->at[from], b = point->at[to];
    point->at[from] = c * a - s * b;
    point->at[to] = s * a + c * b;
}

rb_point rb_heard_direction(double azimuth, double elevation, double pitch, double roll)
{
    rb_point direction = rb_direction(azimuth, elevation);
    rotate(&direction, 2, 0, pitch);
    rotate(&direction, 2, 1, roll);
    return direction;
}

static double angle_round_ring(const head *self, rb_point direction)
{
    return rb_azimuth_of(
        (rb_point){{rb_dot(direction, self->ring_axis[0]), rb_dot(direction, self->ring_axis[1])}});
}

/* The head's yaw, pitch and roll are undone in that order, to give the direction as it hears it. */
static rb_point view(const rb_geometry *geometry, size_t source, const double *point)
{
    const head *self = (const head *)geometry;
    double azimuth = point[RB_AZIMUTH], elevation = point[RB_ELEVATION], pitch = 0, roll = 0;
    if (self->last_azimuth > 0)
        azimuth = rb_clamp(azimuth, 0, self->last_azimuth);
    if (self->turns) {
        azimuth = rb_clamp(azimuth + self->bearing[source].azimuth - point[RB_YAW], -1e300, 1e300);
        elevation += self->bearing[source].elevation;
        pitch = point[RB_PITCH];
        roll = point[RB_ROLL];
    }
    if (self->is_level && pitch == 0 && roll == 0 && fabs(elevation) <= 90)
        return (rb_point){{azimuth}};
    rb_point direction = rb_heard_direction(azimuth, elevation, pitch, roll);
    return self->is_ring ? (rb_point){{angle_round_ring(self, direction)}} : direction;
}

rb_arc rb_arc_of(double *angles, size_t count)
{
    for (size_t i = 0; i < count; i++)
        angles[i] -= 360 * floor(angles[i] / 360 + 1e-9);
    qsort(angles, count, sizeof *angles, rb_compare_numbers);
    size_t start = 0; /* the angle after the widest gap */
    double widest = angles[0] + 360 - angles[count - 1];
    for (size_t i = 1; i < count; i++)
        if (angles[i] - angles[i - 1] > widest) {
            widest = angles[i] - angles[i - 1];
            start = i;
        }
    rb_arc arc = {0, 360, .closed = widest < 179.99 || (count == 2 && widest < 180.01)};
    if (!arc.closed) {
        arc.low = angles[start] - (angles[start] >= 180 ? 360 : 0);
        arc.high = arc.low + 360 - widest;
        for (size_t i = 0; i < count; i++)
            angles[i] = rb_on_arc(arc, angles[i]);
        qsort(angles, count, sizeof *angles, rb_compare_numbers);
    }
    arc.even = rb_marks_are_even(angles, count, arc.closed ? 360 : 0);
    return arc;
}

double rb_on_arc(rb_arc arc, double angle)
{
    return angle - 360 * floor((angle - arc.low) / 360 + 1e-9);
}

static bool azimuths_differ(const rb_directions *set, rb_pool *pool)
{
    double *azimuths = calloc(set->count, sizeof *azimuths);
    pool->failed |= !azimuths;
    bool differ = azimuths != NULL;
    for (size_t i = 0; differ && i < set->count; i++)
        azimuths[i] = rb_azimuth_of(set->points[i]);
    if (differ)
        rb_arc_of(azimuths, set->count);
    for (size_t i = 1; differ && i < set->count; i++)
        differ = azimuths[i] - azimuths[i - 1] > RB_SAME_DIRECTION * (180 / RB_PI);
    free(azimuths);
    return differ;
}

/* A ring is level, at any elevation, or else goes round the head's centre. */
static void look_for_ring(head *self, const rb_directions *set)
{
    rb_box box = rb_box_round(set->points, set->count);
    double height = box.high.at[2] - box.low.at[2];
    double elevations =
        asin(rb_clamp(box.high.at[2], -1, 1)) - asin(rb_clamp(box.low.at[2], -1, 1));
    self->is_ring = self->is_level =
        height <= ring_thickness ||
        (elevations <= ring_wobble * box.size && azimuths_differ(set, &self->geometry.pool));
    self->ring_axis[0] = self->is_level ? (rb_point){{1, 0, 0}} : set->points[0];
    self->ring_axis[1] = (rb_point){{0, 1, 0}};
    if (self->is_level)
        return;
    rb_point first = set->points[0], normal = {{0}};
    for (size_t i = 1; i < set->count; i++)
        if (rb_length(rb_cross(first, set->points[i])) > rb_length(normal))
            normal = rb_cross(first, set->points[i]);
    normal = rb_length(normal) > 1e-9 ? rb_unit_vector(normal)
                                      : rb_direction(rb_azimuth_of(first) + 90, 0);
    self->ring_axis[1] = rb_cross(normal, first);
    self->is_ring = true;
    for (size_t i = 0; i < set->count; i++)
        self->is_ring &= fabs(rb_dot(normal, set->points[i])) <= ring_thickness;
}

static const rb_tiling *tile_ring(head *self, const rb_directions *set, rowband_error *error)
{
    double *angles = calloc(set->count, sizeof *angles);
    rb_point *seen = calloc(set->count, sizeof *seen);
    const rb_tiling *tiling = NULL;
    self->geometry.pool.failed |= !angles || !seen;
    if (angles && seen) {
        for (size_t i = 0; i < set->count; i++)
            seen[i].at[0] = angles[i] = angle_round_ring(self, set->points[i]);
        rb_arc arc = rb_arc_of(angles, set->count);
        for (size_t i = 0; i < set->count; i++)
            seen[i].at[0] = rb_on_arc(arc, seen[i].at[0]);
        rb_ruling ruling[3] = {{arc.even ? RB_CUBIC : RB_LINEAR, 360, arc.closed, set->inward}};
        if (set->interpolation >= 0)
            ruling->interpolation = (rb_interpolation)set->interpolation;
        tiling = rb_grid_new(seen, set->count, ruling, &self->geometry.pool);
        if (!tiling)
            rb_fail(error, ROWBAND_ERROR_INVALID,
                    "two measurements are at the same angle round their ring; leave one out");
    }
    free(angles);
    free(seen);
    return tiling;
}

rb_geometry *rb_directions_geometry(const rb_directions *directions, rowband_error *error)
{
    head *self = rb_geometry_new(sizeof *self, error);
    if (!self)
        return NULL;
    self->geometry.view = view;
    self->geometry.space.sources = rb_max(directions->sources, 1);
    self->last_azimuth = directions->last_azimuth;
    self->turns = directions->sources > 0;
    memcpy(self->bearing, directions->bearing, sizeof self->bearing);
    look_for_ring(self, directions);
    const rb_tiling *tiling =
        self->is_ring
            ? tile_ring(self, directions, error)
            : rb_mesh_new(directions->points, directions->count, RB_ON_SPHERE,
                          directions->interpolation == RB_NEAREST, &self->geometry.pool, error);
    return rb_geometry_finish(&self->geometry, tiling, error);
}
