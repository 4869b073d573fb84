/* The geometry of measurements made from directions round a head: on a ring, or over a sphere. */
#ifndef RB_MASK_GEOMETRY_DIRECTIONS_H
#define RB_MASK_GEOMETRY_DIRECTIONS_H

#include "base/limits.h"
#include "mask/geometry/geometry.h"
#include "mask/geometry/ruler.h"

/* Directions closer than this, in radians, are the same. */
#define RB_SAME_DIRECTION 1e-4

/* The axes of a head's point, in degrees. */
enum {
    RB_AZIMUTH,
    RB_ELEVATION,
    RB_YAW,
    RB_PITCH,
    RB_ROLL,
    RB_HEAD_AXES
};

/* A source's place, which the axes of azimuth and elevation add to. */
typedef struct rb_bearing {
    double azimuth, elevation;
} rb_bearing;

typedef struct rb_directions {
    const rb_point *points; /* distinct, and of length 1 */
    size_t count;
    int interpolation;   /* an rb_interpolation, or -1 for what suits them */
    bool inward;         /* see rb_ruling */
    double last_azimuth; /* if not 0, the azimuth is held between 0 and this */
    /* With none, the point is only two angles, and is itself the direction. */
    size_t sources;
    rb_bearing bearing[RB_MAX_CHANNELS];
} rb_directions;

/* The angles that a set covers. */
typedef struct rb_arc {
    double low, high; /* -180 <= low < 180, unless it is a whole turn from 0 to 360 */
    bool closed;      /* no gap among them is half a turn */
    bool even;        /* see rb_marks_are_even() */
} rb_arc;

/* Sorts the angles, after moving each by whole turns on to the arc. */
rb_arc rb_arc_of(double *angles, size_t count);
double rb_on_arc(rb_arc arc, double angle);

/* The direction from which a head hears a source, whose azimuth has had the yaw taken off. */
rb_point rb_heard_direction(double azimuth, double elevation, double pitch, double roll);

/* NULL on failure. */
rb_geometry *rb_directions_geometry(const rb_directions *directions, rowband_error *error);

#endif
