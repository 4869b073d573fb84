/* Reading a stage's `motion`: the plain one, and one for each axis that is named, by a key of its
 * own or by a heading of the `path`. */
#include "preset/readers.h"

#include "base/numbers.h"
#include "motion/make.h"
#include "preset/message.h"
#include "preset/motion_kinds.h"
#include "text/words.h"

#include <stdio.h>
#include <string.h>

#define MAX_OVERSHOOT 2.0
#define MEASURED_OVERSHOOT 0.01 /* of an extent */
#define MANY_TURNS 10.0
#define MAX_KEYS 32

/* The mask's axes, and then `mix`. */
static const rb_axis *axis_at(const rb_stage_design *stage, size_t index)
{
    return index < stage->axis_count ? &stage->axes[index] : &rb_mix_axis;
}

static rb_motion **motion_of(rb_stage_design *stage, size_t index)
{
    return index < stage->axis_count ? &stage->axes[index].motion : &stage->mix_motion;
}

static bool has_axis(const rb_stage_design *stage, const char *name)
{
    for (size_t i = 0; i <= stage->axis_count; i++)
        if (strcmp(axis_at(stage, i)->name, name) == 0)
            return true;
    return false;
}

static const char *list_axes(const rb_stage_design *stage, char text[RB_ADVICE_SIZE])
{
    size_t used = (size_t)snprintf(text, RB_ADVICE_SIZE, "this stage has only ");
    for (size_t i = 0; i <= stage->axis_count; i++)
        used += (size_t)snprintf(text + used, RB_ADVICE_SIZE - used, "%s%s",
                                 i == 0                  ? ""
                                 : i < stage->axis_count ? ", "
                                                         : " and ",
                                 axis_at(stage, i)->name);
    return text;
}

/* What would give a mask this axis; NULL if it is not the name of one. */
static const char *how_to_get_axis(const char *name)
{
    static const char *const of_shape[] = {"cutoff",   "q",       "gain",  "time", "slope",
                                           "feedback", "notches", "vowel", NULL};
    static const char *const of_head[] = {"azimuth", "elevation", "yaw", "pitch", "roll", NULL};
    static const char *const of_place[] = {"x", "y", "z", NULL};
    if (rb_find_word(name, of_shape) >= 0)
        return "a shape's parameter is an axis when the mask gives it a list";
    if (rb_find_word(name, of_head) >= 0)
        return "that one needs a 'sofa' mask of directions";
    return rb_find_word(name, of_place) >= 0
               ? "that one needs columns measured 'at' places along it"
               : NULL;
}

static bool check_keys(const rb_reader *reader)
{
    const rb_node *motion = reader->motion;
    for (size_t i = 0; motion->kind == RB_NODE_MAP && i < motion->count; i++) {
        const rb_node *entry = motion->items[i];
        const char *advice = how_to_get_axis(entry->key);
        char axes[RB_ADVICE_SIZE];
        if (advice && !has_axis(reader->stage, entry->key))
            return rb_fail_at(reader->error, ROWBAND_ERROR_INVALID, entry->key_mark,
                              "there is no axis '%s', as %s; %s", entry->key,
                              list_axes(reader->stage, axes), advice);
    }
    const char *keys[MAX_KEYS] = {"path"};
    size_t count = 1;
    for (const char *const *key = rb_motion_keys; *key; key++)
        keys[count++] = *key;
    for (size_t i = 0; i <= reader->stage->axis_count; i++)
        keys[count++] = axis_at(reader->stage, i)->name;
    return rb_check_keys(reader, motion, rb_motion_kind_keys, keys);
}

static bool check_path(const rb_reader *reader, const rb_node *path, rb_headings *headings)
{
    if (!rb_read_headings(reader, path, headings))
        return false;
    char axes[RB_ADVICE_SIZE];
    size_t used = 0;
    for (size_t i = 0; i < headings->count; i++) {
        const char *name = headings->name[i];
        if (!has_axis(reader->stage, name))
            rb_node_warn(reader, path, "the column '%s' is unused, as %s", name,
                         list_axes(reader->stage, axes));
        else if (rb_node_get(reader->motion, name))
            return rb_node_fail(reader, rb_node_get(reader->motion, name),
                                "the path moves %s too; keep one of them", name);
        else
            used++;
    }
    return used > 0 ||
           rb_node_fail(reader, path,
                        "a path starts with a line of headings, such as 'time,%s'; %s",
                        axis_at(reader->stage, 0)->name, list_axes(reader->stage, axes));
}

/* Scales */

static rb_unit unit_of(const rb_axis *axis)
{
    if (strcmp(axis->unit, "deg") == 0)
        return RB_UNIT_DEGREES;
    return strcmp(axis->unit, "m") == 0 ? RB_UNIT_METRES : RB_UNIT_NONE;
}

static rb_motion_scale scale_of(const rb_axis *axis)
{
    return (rb_motion_scale){.name = axis->name,
                             .low = axis->low,
                             .high = axis->high,
                             .turn = axis->turn,
                             .in_units = *axis->unit || axis->low != 0 || axis->high != 1,
                             .unit = unit_of(axis),
                             .one = 1};
}

/* The first axis that follows the plain motion; NULL if none does. */
static const rb_axis *plain_axis(const rb_stage_design *stage)
{
    for (const rb_axis *axis = stage->axes; axis < stage->axes + stage->axis_count; axis++)
        if (!axis->motion && axis->from != axis->to)
            return axis;
    return NULL;
}

static rb_motion_scale plain_scale(const rb_stage_design *stage)
{
    const rb_axis *axis = plain_axis(stage);
    if (axis && *axis->unit)
        return (rb_motion_scale){.high = 1,
                                 .turn = axis->turn / fabs(axis->to - axis->from),
                                 .unit = unit_of(axis),
                                 .zero = axis->from,
                                 .one = axis->to};
    bool goes_round = stage->bank->edge == RB_WRAP;
    return (rb_motion_scale){
        .high = 1, .unit = goes_round ? RB_UNIT_DEGREES : RB_UNIT_NONE, .one = 360};
}

/* Warnings. Going a little past an end is a way to rest there. Going far past is a slip, such as Hz
 * or percent in place of a position. */

/* Whether an axis that comes round, but was measured half way at most, is taken off that part.
 * A source and a head that both turn may stay on it together. */
static bool leaves_arc(const rb_reader *reader, const rb_motion_scale *scale, double low,
                       double high, double slack)
{
    if (scale->turn == 0 || scale->high - scale->low > scale->turn / 2 + slack ||
        (rb_axis_is_named(reader, "yaw") && rb_axis_is_named(reader, "azimuth")))
        return false;
    double turns = floor((low - scale->low + slack) / scale->turn);
    return high - turns * scale->turn > scale->high + slack;
}

static void warn_of_axis(const rb_reader *reader, const rb_node *node, const rb_motion *motion,
                         const rb_motion_scale *scale)
{
    double low = 0, high = 0;
    rb_motion_reach(motion, &low, &high);
    double slack =
        (scale->in_units ? MEASURED_OVERSHOOT : MAX_OVERSHOOT) * (scale->high - scale->low);
    if (leaves_arc(reader, scale, low, high, slack) ||
        (scale->turn == 0 && (low < scale->low - slack || high > scale->high + slack)))
        rb_node_warn(reader, node, "%s reaches %g, but it runs from %g to %g%s and holds beyond%s",
                     scale->name, high > scale->high + slack ? high : low, scale->low, scale->high,
                     rb_unit_symbol(scale->unit),
                     scale->in_units ? "" : "; write a share, such as 0.5 or 50%");
}

/* The reach of a formula or a hand is not known, so they get no warning. */
static void warn_if_off_arc(const rb_reader *reader, const rb_motion *motion)
{
    const rb_axis *axis = plain_axis(reader->stage);
    rowband_motion_kind kind = rb_motion_traits_of(motion)->kind;
    if (!axis || kind == ROWBAND_MOTION_FORMULA || kind == ROWBAND_MOTION_CONTROL)
        return;
    double low = 0, high = 0, length = axis->to - axis->from;
    rb_motion_reach(motion, &low, &high);
    rb_motion_scale scale = scale_of(axis);
    if (leaves_arc(reader, &scale, axis->from + low * length, axis->from + high * length,
                   MEASURED_OVERSHOOT * (axis->high - axis->low)))
        rb_node_warn(reader, reader->motion,
                     "the motion goes past what was measured, where the nearest is used; %s runs "
                     "from %g to %g degrees, so put the motion under '%s'",
                     axis->name, axis->low, axis->high, axis->name);
}

static void warn_of_plain(const rb_reader *reader, const rb_motion *motion,
                          const rb_motion_scale *scale)
{
    const rb_stage_design *stage = reader->stage;
    double low = 0, high = 0;
    rb_motion_reach(motion, &low, &high);
    double farthest = fabs(high) >= fabs(low) ? high : low;
    const rb_motion_traits *traits = rb_motion_traits_of(motion);
    double per_second = traits->speed * reader->request.rate;
    if (stage->bank->columns == 1 && low != high)
        rb_node_warn(reader, reader->motion,
                     "the mask is the same at every position, so the motion does nothing; give it "
                     "several columns, as in 'cutoff: [300, 6000]' or 'matrix: [[1, 0.5]]', or "
                     "put the motion under 'mix'");
    else if (scale->turn > 0 && !scale->unit_seen &&
             fabs(farthest) > (low == high ? MAX_OVERSHOOT : MANY_TURNS))
        rb_node_warn(reader, reader->motion,
                     "position %g is %g times round; if it is in degrees, write '%g deg'", farthest,
                     fabs(farthest), farthest);
    else if (scale->turn > 0 && traits->kind == ROWBAND_MOTION_FORMULA && per_second > MANY_TURNS)
        rb_node_warn(reader, reader->motion,
                     "the formula goes about %.0f times round a second; if it is in degrees, "
                     "divide it by 360",
                     per_second);
    else if (scale->turn == 0 && stage->bank->edge == RB_HOLD &&
             (low < -MAX_OVERSHOOT || high > 1 + MAX_OVERSHOOT))
        rb_node_warn(reader, reader->motion,
                     "the position reaches %g, but the mask runs from position 0 to 1 and holds "
                     "beyond; write a share, such as 0.5 or 50%%",
                     high > 1 + MAX_OVERSHOOT ? high : low);
}

/* Reading */

static rb_motion *read_path_column(rb_reader *reader, const rb_node *path, rb_motion_scale *scale)
{
    bool loop = false;
    rb_motion *motion = rb_read_flag(reader, rb_node_get(reader->motion, "loop"), &loop)
                            ? rb_read_points(reader, path, scale->name, loop, scale)
                            : NULL;
    if (motion)
        rb_motion_set_span(motion, scale->low, scale->high);
    return motion;
}

/* `node` is the axis's own value, or the path. */
static bool read_axis(rb_reader *reader, size_t index, const rb_node *node, double glide)
{
    rb_motion_scale scale = scale_of(axis_at(reader->stage, index));
    rb_motion **motion = motion_of(reader->stage, index);
    if (strcmp(node->key, "path") == 0)
        *motion = read_path_column(reader, node, &scale);
    else if (node->kind == RB_NODE_LIST)
        *motion = rb_read_course(reader, node, &scale);
    else if (node->kind == RB_NODE_SCALAR)
        *motion = rb_read_still(reader, node, &scale);
    else if (rb_check_keys(reader, node, rb_motion_kind_keys, rb_motion_keys) &&
             rb_read_glide(reader, node, &glide))
        *motion = rb_read_motion_kind(reader, node, &scale);
    if (!*motion)
        return false;
    rb_motion_set_glide(*motion, glide);
    warn_of_axis(reader, node, *motion, &scale);
    return true;
}

/* Counts the axes that are named. */
static bool read_axes(rb_reader *reader, double glide, size_t *named)
{
    const rb_node *path = rb_node_get(reader->motion, "path");
    rb_headings headings = {0};
    if (path && !check_path(reader, path, &headings))
        return false;
    for (size_t i = 0; i <= reader->stage->axis_count; i++) {
        const char *name = axis_at(reader->stage, i)->name;
        const rb_node *node =
            rb_has_heading(&headings, name) ? path : rb_node_get(reader->motion, name);
        if (node && !read_axis(reader, i, node, glide))
            return false;
        *named += node != NULL;
    }
    return true;
}

/* With no space, an axis is a name for the position, so its motion becomes the plain one. */
static bool adopt_axis(const rb_reader *reader)
{
    rb_stage_design *stage = reader->stage;
    for (rb_axis *axis = stage->axes; axis < stage->axes + stage->axis_count; axis++) {
        if (!axis->motion || axis->from == axis->to)
            continue;
        if (stage->motion || rb_has_plain_motion(reader))
            return rb_node_fail(reader, reader->motion,
                                "this mask moves along one line, and %s already has a motion; "
                                "remove the other",
                                axis->name);
        double length = axis->to - axis->from;
        stage->motion = axis->motion;
        axis->motion = NULL;
        rb_motion_set_range(stage->motion, -axis->from / length, (1 - axis->from) / length);
    }
    return true;
}

/* Whether a key asks for a plain motion. `glide` is for the axes too, and `loop` for a path. */
static bool has_plain_key(const rb_reader *reader)
{
    bool has_path = rb_node_get(reader->motion, "path") != NULL;
    for (const char *const *key = rb_motion_keys; *key; key++)
        if (rb_node_get(reader->motion, *key) && strcmp(*key, "glide") != 0 &&
            (strcmp(*key, "loop") != 0 || !has_path))
            return true;
    return rb_has_plain_motion(reader);
}

static bool read_plain(rb_reader *reader, size_t named_axes)
{
    rb_stage_design *stage = reader->stage;
    if (named_axes > 0 && !rb_has_plain_motion(reader))
        return rb_node_fail(reader, reader->motion,
                            "beside the axes there are settings for a motion, but no motion; move "
                            "them inside an axis, or add one of position, lfo, points, formula, "
                            "follow or control");
    if (stage->space && !plain_axis(stage))
        rb_node_warn(reader, reader->motion,
                     "every axis that could follow the plain motion has its own, so it is unused");
    rb_motion_scale scale = plain_scale(stage);
    stage->motion = rb_read_motion_kind(reader, reader->motion, &scale);
    if (!stage->motion)
        return false;
    warn_of_plain(reader, stage->motion, &scale);
    warn_if_off_arc(reader, stage->motion);
    return true;
}

bool rb_read_motion(rb_reader *reader, const rb_node *implied, bool steps_by_default)
{
    rb_stage_design *stage = reader->stage;
    double glide = RB_DEFAULT_GLIDE;
    size_t named = 0;
    if (reader->motion &&
        (!check_keys(reader) || !rb_read_glide(reader, reader->motion, &glide) ||
         !read_axes(reader, glide, &named) || (!stage->space && !adopt_axis(reader))))
        return false;
    bool adopted = stage->motion != NULL;
    if (reader->motion && (named == 0 || has_plain_key(reader)) && !read_plain(reader, named))
        return false;
    stage->motion_is_implied = implied && !stage->motion && (!stage->space || plain_axis(stage));
    if (stage->motion_is_implied) {
        reader->motion = implied;
        if (!read_plain(reader, 0))
            return false;
    }
    if (!stage->motion)
        stage->motion = steps_by_default ? rb_motion_step(stage->bank->columns,
                                                          reader->request.rate, reader->error)
                                         : rb_motion_still(0, reader->error);
    if (stage->motion && !adopted)
        rb_motion_set_glide(stage->motion, glide);
    return stage->motion != NULL;
}
