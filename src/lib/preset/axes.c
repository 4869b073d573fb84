/* A stage's axes: a mask's reader adds them, and `motion` says how each moves. */
#include "preset/readers.h"

#include <stdio.h>

bool rb_axis_is_named(const rb_reader *reader, const char *name)
{
    if (rb_node_get(reader->motion, name))
        return true;
    /* What is wrong with a path is told when the motion is read. */
    const rb_node *path = rb_node_get(reader->motion, "path");
    rowband_error unread;
    rb_reader quiet = *reader;
    quiet.error = &unread;
    rb_headings headings;
    return path && rb_read_headings(&quiet, path, &headings) && rb_has_heading(&headings, name);
}

bool rb_has_plain_motion(const rb_reader *reader)
{
    for (const char *const *kind = rb_motion_kind_keys; *kind; kind++)
        if (rb_node_get(reader->motion, *kind))
            return true;
    return false;
}

bool rb_moves_mask(const rb_reader *reader)
{
    for (size_t i = 0; i < reader->stage->axis_count; i++)
        if (rb_axis_is_named(reader, reader->stage->axes[i].name))
            return true;
    return rb_has_plain_motion(reader);
}

rb_axis *rb_add_axis(const rb_reader *reader, const char *name, const char *unit, double low,
                     double high)
{
    rb_axis *axis = &reader->stage->axes[reader->stage->axis_count++];
    *axis = (rb_axis){.unit = unit, .low = low, .high = high, .from = low, .to = high};
    snprintf(axis->name, sizeof axis->name, "%s", name);
    return axis;
}
