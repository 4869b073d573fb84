/* The readers of a stage's `mask` and `motion`. Each leaves its error in reader->error. */
#ifndef RB_PRESET_READERS_H
#define RB_PRESET_READERS_H

#include "preset/key_tables.h"
#include "preset/node.h"

/* Makes the bank of a `mask` whose one source is in the table of designed.c, for
 * reader->request.rate. It checks the keys, passing rb_common_mask_keys as also known, and sets its
 * own origin, interpolation and edge. The caller then replaces the last two with any that the user
 * wrote; `origin` and `rate` are for this function to use or refuse. NULL on failure. */
rb_bank *rb_read_designed_mask(rb_reader *reader, const rb_node *mask);

/* For a mask's reader: whether the user gave this axis a motion of its own, or gave a plain one. */
bool rb_axis_is_named(const rb_reader *reader, const char *name);
bool rb_has_plain_motion(const rb_reader *reader);

/* Gives reader->stage one more of its RB_MAX_AXES axes. `unit` is "deg", "m" or "". The axis
 * follows the plain motion from `low` to `high`, until the caller changes its `from` and `to`. */
rb_axis *rb_add_axis(const rb_reader *reader, const char *name, const char *unit, double low,
                     double high);

/* Once the mask is read: whether there is a motion for any more than its mix. */
bool rb_moves_mask(const rb_reader *reader);

/* Gives reader->stage its motions. If the user gave no plain one, what is left to follow it takes
 * `implied`. If that is NULL, it steps by one of the bank's columns a frame when
 * `steps_by_default`, and is else still at position 0. */
bool rb_read_motion(rb_reader *reader, const rb_node *implied, bool steps_by_default);

#endif
