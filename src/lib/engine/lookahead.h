/* The segment that a motion will need next, fetched into the cache a little at a time while other
 * work goes on. Fetched when it is needed, it would take as long as a block's whole arithmetic. */
#ifndef RB_ENGINE_LOOKAHEAD_H
#define RB_ENGINE_LOOKAHEAD_H

#include "engine/atlas.h"
#include "engine/course.h"

typedef struct rb_lookahead {
    const rb_segment *next; /* or NULL */
    size_t term_size;       /* floats */
    size_t pauses;          /* that are left until it is needed */
    size_t fetched;         /* bytes */
} rb_lookahead;

/* Follows a block's course on to where it leaves `segment`, if that is soon. */
void rb_lookahead_aim(rb_lookahead *ahead, const rb_atlas *atlas, const rb_segment *segment,
                      const rb_course *course);

/* Fetches a share. A block has a few such pauses, between its kernels. */
void rb_lookahead_pause(rb_lookahead *ahead);

#endif
