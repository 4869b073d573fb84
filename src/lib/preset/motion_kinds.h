/* Reading one motion: the plain one, or that of an axis. */
#ifndef RB_PRESET_MOTION_KINDS_H
#define RB_PRESET_MOTION_KINDS_H

#include "preset/node.h"

#define RB_MAX_POSITION 1e9 /* a wrapped mask may be walked round many times */

/* What a motion's numbers mean. */
typedef struct rb_motion_scale {
    const char *name; /* of the axis; NULL for a plain motion */
    double low, high; /* the positions at 0% and 100% */
    double turn;      /* after which positions come round again; or 0 */
    bool in_units;    /* positions are in an axis's units, and not shares of a range */
    rb_unit unit;     /* that a number may have; or RB_UNIT_NONE */
    double zero, one; /* what positions 0 and 1 are in that unit */
    bool unit_seen;   /* set once a number has had it */
} rb_motion_scale;

static inline double rb_position_of_share(const rb_motion_scale *scale, double share)
{
    return scale->low + share * (scale->high - scale->low);
}

static inline double rb_position_of_unit(rb_motion_scale *scale, double value)
{
    scale->unit_seen = true;
    return (value - scale->zero) / (scale->one - scale->zero);
}

/* Each gives NULL on failure. */

/* A bare number, as a motion that stays there. */
rb_motion *rb_read_still(rb_reader *reader, const rb_node *number, rb_motion_scale *scale);

/* A list of values, travelled evenly over the input or else by hand. */
rb_motion *rb_read_course(rb_reader *reader, const rb_node *list, rb_motion_scale *scale);

/* A map whose keys have been checked against rb_motion_kind_keys and rb_motion_keys. */
rb_motion *rb_read_motion_kind(rb_reader *reader, const rb_node *map, rb_motion_scale *scale);

/* The rows of `table` or, if `heading` is not NULL, the times and that column of its file. */
rb_motion *rb_read_points(rb_reader *reader, const rb_node *table, const char *heading, bool loop,
                          rb_motion_scale *scale);

/* Leaves the glide as it was if `map` has none. */
bool rb_read_glide(const rb_reader *reader, const rb_node *map, double *seconds);

#endif
