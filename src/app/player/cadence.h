/* Making out the motion behind values that come at a steady pace, as a head tracker's do. */
#ifndef RB_PLAYER_CADENCE_H
#define RB_PLAYER_CADENCE_H

#include <stddef.h>

/* Where an axis should be, and when. Times are seconds, by rb_clock_seconds(). */
typedef struct rb_waypoint {
    double value; /* NaN gives the axis back to its motion */
    double speed; /* on arrival, a second */
    double due;
    double period; /* between values; 0 for one that stands alone, and is glided to */
} rb_waypoint;

/* Zero at first. */
typedef struct rb_cadence {
    size_t count; /* values since the last pause */
    double arrival, sent, period;
    double value, steps[3], gaps[3]; /* between values and between arrivals, the newest first */
    double even_roughness, uneven_roughness;
} rb_cadence;

/* `turn` is after how much the axis comes round again, or 0. */
rb_waypoint rb_cadence_take(rb_cadence *cadence, double value, double turn, double arrival);

#endif
