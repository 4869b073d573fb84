/* A stage's axes: a mask's reader adds them, and `motion` says how each moves. */
#include "preset/readers.h"

#include "text/words.h"

#include <stdio.h>

bool rb_axis_is_named(const rb_reader *reader, const char *name)
{
    return rb_node_get(reader->motion, name) != NULL;
}

bool rb_has_plain_motion(const rb_reader *reader)
{
    for (const char *const *kind = rb_motion_kind_keys; *kind; kind++)
        if (rb_node_get(reader->motion, *kind))
            return true;
    return false;
}

rb_axis *rb_add_axis(const rb_reader *reader, const char *name, const char *unit, double low,
                     double high)
{
    rb_axis *axis = &reader->stage->axes[reader->stage->axis_count++];
    *axis = (rb_axis){.unit = unit, .low = low, .high = high, .from = low, .to = high};
    snprintf(axis->name, sizeof axis->name, "%s", name);
    return axis;
}
