/* How much more memory this process can have. */
#ifndef RB_BASE_MEMORY_ROOM_H
#define RB_BASE_MEMORY_ROOM_H

#include "base/error.h"

typedef struct rb_memory_room {
    double bytes;      /* infinite if the system does not say */
    const char *cause; /* follows "the limit is 100 MB, " */
} rb_memory_room;

/* The least that the machine, the process's control groups and its resource limits allow. `root`
 * is "", or a folder that stands in for the root of the file system. */
rb_memory_room rb_memory_room_now(const char *root);

/* Fails, with both figures, unless there is room for `needs` more bytes. The figures include what
 * the `subject` already `holds`. */
bool rb_check_room(const char *subject, double needs, double holds, rowband_error *error);

#endif
