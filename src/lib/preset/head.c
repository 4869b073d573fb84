/* The axes of directions round a head. */
#include "base/numbers.h"
#include "preset/measured.h"

#include <stdlib.h>

static const double near_enough = 10; /* degrees, for the edge of a set to stand in */

const char *const rb_sofa_axes[] = {"azimuth", "elevation", "yaw", "pitch", "roll",
                                    "x",       "y",         "z",   NULL};

static rb_axis *add_angle(const rb_reader *reader, int name, double low, double high, double rest)
{
    /* Round numbers, which a trip through directions has left a hair off. */
    rb_axis *axis = rb_add_axis(reader, rb_sofa_axes[name], "deg", round(low * 1e4) / 1e4 + 0.0,
                                round(high * 1e4) / 1e4 + 0.0);
    axis->from = axis->to = rest;
    axis->turn = name == RB_ELEVATION || name == RB_PITCH ? 0 : 360;
    return axis;
}

/* Writes each point's azimuth, on the arc that they cover, and its elevation. */
static bool find_angles(const rb_directions *set, rb_point *angles, rb_arc *arc)
{
    double *azimuths = calloc(set->count, sizeof *azimuths);
    if (!azimuths)
        return false;
    size_t count = 0;
    for (size_t i = 0; i < set->count; i++) {
        angles[i] = (rb_point){{rb_azimuth_of(set->points[i]), rb_elevation_of(set->points[i])}};
        if (fabs(angles[i].at[1]) < 89.99) /* a pole has none */
            azimuths[count++] = angles[i].at[0];
    }
    *arc = rb_arc_of(azimuths, rb_max(count, 1));
    for (size_t i = 0; i < set->count; i++)
        angles[i].at[0] =
            fabs(angles[i].at[1]) < 89.99 ? rb_on_arc(*arc, angles[i].at[0]) : arc->low;
    free(azimuths);
    return true;
}

/* The last azimuth measured at the elevation nearest to this one. */
static double last_azimuth(const rb_point *angles, size_t count, double elevation)
{
    double least = INFINITY, last = 0;
    for (size_t i = 0; i < count; i++)
        least = fmin(least, fabs(angles[i].at[1] - elevation));
    for (size_t i = 0; i < count; i++)
        if (fabs(angles[i].at[1] - elevation) < least + 0.1)
            last = fmax(last, fmod(angles[i].at[0] + 360, 360));
    return last > 0 ? last : 360;
}

static void add_source_and_head(const rb_reader *reader, const rb_directions *set, rb_arc arc,
                                rb_box box, double elevation)
{
    rb_axis *azimuth = add_angle(reader, RB_AZIMUTH, arc.low, arc.high, 0);
    azimuth->to = set->last_azimuth > 0 ? set->last_azimuth : 360;
    azimuth->turn = set->last_azimuth > 0 ? 0 : 360;
    add_angle(reader, RB_ELEVATION, box.low.at[1], box.high.at[1], elevation);
    bool is_limited = !arc.closed && arc.high > arc.low;
    add_angle(reader, RB_YAW, is_limited ? -arc.high : -180, is_limited ? -arc.low : 180, 0);
    add_angle(reader, RB_PITCH, -90, 90, 0);
}

/* The set is the head's own headings. Roll is there for a tracker to send, and changes nothing. */
static void add_head_alone(const rb_reader *reader, rb_arc arc, rb_box box)
{
    rb_axis *yaw =
        add_angle(reader, RB_YAW, arc.closed ? -180 : arc.low, arc.closed ? 180 : arc.high, 0);
    yaw->from = rb_has_plain_motion(reader) ? arc.low : 0;
    yaw->to = rb_has_plain_motion(reader) ? arc.high : 360;
    add_angle(reader, RB_PITCH, box.low.at[1], box.high.at[1], 0);
}

rb_geometry *rb_add_head_axes(const rb_reader *reader, rb_directions *directions, double elevation,
                              rb_joining joining)
{
    rb_point *angles = calloc(directions->count, sizeof *angles);
    rb_arc arc;
    if (!angles || !find_angles(directions, angles, &arc)) {
        free(angles);
        rb_fail_memory(reader->error);
        return NULL;
    }
    directions->interpolation = joining.interpolation;
    directions->inward = joining.aligns;
    if (joining.edge == RB_HOLD && directions->sources > 0 && rb_has_plain_motion(reader))
        directions->last_azimuth = last_azimuth(angles, directions->count, elevation);
    rb_box box = rb_box_round(angles, directions->count);
    if (directions->sources > 0)
        add_source_and_head(reader, directions, arc, box, elevation);
    else
        add_head_alone(reader, arc, box);
    add_angle(reader, RB_ROLL, -180, 180, 0);
    for (size_t i = 0; directions->sources == 0 && arc.closed && i < directions->count; i++)
        angles[i].at[0] = remainder(angles[i].at[0], 360);
    bool kept = rb_keep_points(reader, angles, directions->count);
    free(angles);
    return kept ? rb_directions_geometry(directions, reader->error) : NULL;
}

static bool is_far_outside(const rb_axis *axis, double angle)
{
    return fabs(remainder(angle - (axis->low + axis->high) / 2, 360)) >
           (axis->high - axis->low) / 2 + near_enough;
}

void rb_warn_of_unmeasured(const rb_reader *reader, const rb_node *mask,
                           const rb_directions *directions)
{
    const rb_axis *azimuth = &reader->stage->axes[RB_AZIMUTH],
                  *elevation = &reader->stage->axes[RB_ELEVATION];
    const rb_node *speakers = rb_node_get(mask, "speakers");
    for (size_t i = 0; i < directions->sources; i++) {
        rb_bearing at = directions->bearing[i];
        bool is_round = speakers && is_far_outside(azimuth, at.azimuth);
        const rb_axis *axis = is_round ? azimuth : elevation;
        const rb_node *cause =
            is_round || at.elevation != 0 ? speakers : rb_node_get(mask, "elevation");
        double angle = is_round ? at.azimuth : at.elevation + elevation->from;
        if (cause && is_far_outside(axis, angle)) {
            rb_node_warn(reader, cause,
                         "%s %g was not measured, so the nearest is used; the file runs from %g to "
                         "%g degrees",
                         axis->name, angle, axis->low, axis->high);
            return;
        }
    }
}
