#include "player/remote.h"

#include "base/error.h"
#include "base/numbers.h"

#include <stdio.h>
#include <string.h>

#define AXIS_PREFIX "/rowband/axis/"
#define SHOWN_BYTES 60

static const struct {
    const char *address;
    rowband_control control;
} controls[] = {
    {"/rowband/position", ROWBAND_CONTROL_POSITION},
    {"/rowband/mix", ROWBAND_CONTROL_MIX},
    {"/rowband/gain", ROWBAND_CONTROL_GAIN},
    {"/rowband/bypass", ROWBAND_CONTROL_BYPASS},
};

static int shown_length(const char *address)
{
    return (int)rb_min(strcspn(address, "\n"), SHOWN_BYTES);
}

static bool has_numbers(const rb_osc_message *message, size_t count, bool or_nan,
                        rowband_error *error)
{
    static const char *const counts[] = {
        [1] = "one finite number", [3] = "three finite numbers", [4] = "four finite numbers"};
    bool good = message->count == count;
    for (size_t i = 0; good && i < count; i++)
        good = isfinite(message->numbers[i]) || (or_nan && isnan(message->numbers[i]));
    return good || rb_fail(error, ROWBAND_ERROR_INVALID, "OSC: %.*s takes %s",
                           shown_length(message->address), message->address, counts[count]);
}

/* It is enough that the preset has one of them. */
static bool set_axes(rb_player *player, const rb_osc_message *message, const char *const *names,
                     const double *values, size_t count, rowband_error *error)
{
    bool any = false;
    for (size_t i = 0; i < count; i++)
        any |= rb_player_set_axis(player, names[i], values[i], message->arrival);
    if (any)
        return true;
    const rowband_engine *engine = rb_player_engine(player);
    char list[300] = "";
    for (size_t i = 0; rowband_axis_name(engine, i); i++)
        snprintf(list + strlen(list), sizeof list - strlen(list), "%s%s", i ? ", " : "",
                 rowband_axis_name(engine, i));
    return rb_fail(error, ROWBAND_ERROR_INVALID, "OSC: this preset has no axis %.*s; it has %s",
                   shown_length(names[0]), names[0], list);
}

static bool turn_head(const rb_remote *remote, const rb_pose_format *format,
                      const rb_osc_message *message, rowband_error *error)
{
    double angles[RB_ANGLES];
    if (!has_numbers(message, format->kind == RB_POSE_ANGLES ? 3 : 4, false, error))
        return false;
    if (!rb_tracker_angles(&remote->tracker, format, message->numbers, angles))
        return rb_fail(error, ROWBAND_ERROR_INVALID, "OSC: %s takes a quaternion of length 1",
                       format->address);
    return set_axes(remote->player, message, rb_angle_names, angles, RB_ANGLES, error);
}

bool rb_remote_obey(void *context, const rb_osc_message *message, rowband_error *error)
{
    static const char *const place[] = {"x", "y", "z"};
    const rb_remote *remote = context;
    rb_player *player = remote->player;
    const char *address = message->address;
    const rb_pose_format *format = rb_tracker_format(&remote->tracker, address);
    if (format)
        return turn_head(remote, format, message, error);
    if (strcmp(address, "/xyz") == 0)
        return has_numbers(message, 3, false, error) &&
               set_axes(player, message, place, message->numbers, 3, error);
    if (strncmp(address, AXIS_PREFIX, strlen(AXIS_PREFIX)) == 0) {
        const char *axis = address + strlen(AXIS_PREFIX);
        return has_numbers(message, 1, true, error) &&
               set_axes(player, message, &axis, message->numbers, 1, error);
    }
    if (strcmp(address, "/rowband/recentre") == 0) {
        rb_player_recentre(player);
        return true;
    }
    for (size_t i = 0; i < RB_COUNT(controls); i++) {
        if (strcmp(address, controls[i].address) != 0)
            continue;
        if (!has_numbers(message, 1, controls[i].control == ROWBAND_CONTROL_POSITION, error))
            return false;
        rb_player_set(player, controls[i].control, message->numbers[0]);
        return true;
    }
    return rb_fail(error, ROWBAND_ERROR_INVALID,
                   "OSC: no address %.*s; use /rowband/position, mix, gain, bypass, axis/NAME or "
                   "recentre, or name a head tracker's with --tracker",
                   shown_length(address), address);
}
