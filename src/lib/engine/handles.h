/* Handles: what a caller takes over. The position is one, and each name of an axis is another.
 *
 * A handle is linked to the trajectories that it drives: of those that it could, the ones with the
 * strongest claim. A `control` has the strongest, and then whatever moves. */
#ifndef RB_ENGINE_HANDLES_H
#define RB_ENGINE_HANDLES_H

#include "engine/stage.h"

/* A handle's value v puts the trajectory at offset + scale v. */
typedef struct rb_link {
    rb_trajectory *trajectory;
    double offset, scale;
} rb_link;

typedef struct rb_handle {
    const rb_axis *axis; /* the first that it drives; NULL for the position */
    rb_link *links;
    size_t count;
    int claim;
    const double *fed; /* a value for each frame of the next call, or NULL */

    /* From any thread. */
    _Atomic double value, glide;
    atomic_bool changed;
} rb_handle;

typedef struct rb_handles {
    rb_handle *list; /* the position, and then the axes */
    size_t count;
    bool any_fed;
} rb_handles;

/* `mix` is the trajectory for that axis if no stage has one. False if memory is short. */
bool rb_handles_init(rb_handles *handles, rb_stage *stages, size_t stage_count, rb_trajectory *mix,
                     rb_pool *pool);

/* NULL if there is no such axis. */
rb_handle *rb_handles_find(const rb_handles *handles, const char *name);

/* Any thread. Setting returns whether there is something for rb_handles_follow() to do. */
bool rb_handle_set(rb_handle *handle, double value, double glide_seconds);
double rb_handle_value(const rb_handle *handle);
bool rb_handles_overlap(const rb_handle *one, const rb_handle *other);

/* Starts the glides to the values that have been set. */
void rb_handles_follow(rb_handles *handles);

/* Leaves a value for each frame of the next call, or none if NULL. */
static inline void rb_handles_feed(rb_handles *handles, rb_handle *handle, const double *values)
{
    handle->fed = values;
    handles->any_fed |= values != NULL;
}

/* Before and after a call for which some are fed. The last value of each then holds. */
void rb_handles_start_feeding(rb_handles *handles);
void rb_handles_stop_feeding(rb_handles *handles);

#endif
