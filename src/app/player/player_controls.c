/* The controls and axes of a player: the changes that need no new engine. */
#include "base/numbers.h"
#include "player/player_parts.h"
#include "text/words.h"

#include <string.h>

#define MIN_GAIN_DB (-120.0)
#define MAX_GAIN_DB 60.0

/* NULL if the position moves none of those that are held. */
static const char *held_axis_of_position(const rb_player *player)
{
    const rowband_engine *engine = rb_player_engine(player);
    const char *axis;
    for (size_t i = 0; (axis = rowband_axis_name(engine, i)); i++)
        if (rowband_axis_get(engine, axis, ROWBAND_AXIS_IS_POSITION) == 1 &&
            !isnan(rb_player_held_axis(player, axis)))
            break;
    return axis;
}

bool rb_player_holds_position(const rb_player *player)
{
    return !isnan(player->state.position) || held_axis_of_position(player);
}

static void give_back(rb_player *player, const char *axis)
{
    rb_helm_set(rb_deck_helm(player->deck), axis, NAN, 0, NAN);
    /* A voice that is being warmed holds what was held when it was made. */
    if (player->incoming)
        rb_voice_set_axis(player->incoming, axis, NAN, -1);
}

/* The axes that it moves go with it. */
static void set_position(rb_player *player, double value)
{
    player->state.position = isnan(value) ? value : rb_clamp(value, 0, 1);
    for (const char *axis; (axis = held_axis_of_position(player));)
        if (isnan(value))
            give_back(player, axis);
        else
            rb_helm_forget(rb_deck_helm(player->deck), axis);
}

void rb_player_set(rb_player *player, rowband_control control, double value)
{
    rb_player_state *state = &player->state;
    switch (control) {
    case ROWBAND_CONTROL_POSITION:
        set_position(player, value);
        value = state->position;
        break;
    case ROWBAND_CONTROL_MIX:
        value = state->mix = rb_clamp(value, 0, 1);
        break;
    case ROWBAND_CONTROL_GAIN:
        value = state->gain_db = rb_clamp(value, MIN_GAIN_DB, MAX_GAIN_DB);
        break;
    case ROWBAND_CONTROL_BYPASS:
        state->bypass = value != 0;
        value = state->bypass;
        if (state->voicing.mode != RB_BANDS_UP_TO) {
            player->voice_is_stale = true;
            return;
        }
        break;
    default:
        break;
    }
    rb_voice_set(player->playing, control, value);
    if (player->incoming)
        rb_voice_set(player->incoming, control, value);
}

/* The engine's own spelling, or NULL. */
static const char *find_axis(const rowband_engine *engine, const char *name)
{
    size_t i = 0;
    while (rowband_axis_name(engine, i) && !rb_same_word(name, rowband_axis_name(engine, i)))
        i++;
    return rowband_axis_name(engine, i);
}

bool rb_player_set_axis(rb_player *player, const char *name, double value, double arrival)
{
    const rowband_engine *engine = rb_player_engine(player);
    const char *axis = find_axis(engine, name);
    if (!axis)
        return false;
    if (isnan(value)) {
        give_back(player, axis);
        if (!isnan(player->state.position) &&
            rowband_axis_get(engine, axis, ROWBAND_AXIS_IS_POSITION) == 1)
            rb_player_set(player, ROWBAND_CONTROL_POSITION, NAN);
        return true;
    }
    if (strcmp(axis, "yaw") == 0 && !isnan(arrival)) {
        player->heading = remainder(value, 360);
        value = player->heading - player->ahead;
    }
    double turn = rowband_axis_get(engine, axis, ROWBAND_AXIS_TURN);
    value = turn > 0 ? remainder(value, turn)
                     : rb_clamp(value, rowband_axis_get(engine, axis, ROWBAND_AXIS_LOW),
                                rowband_axis_get(engine, axis, ROWBAND_AXIS_HIGH));
    rb_helm_set(rb_deck_helm(player->deck), axis, value, turn, arrival);
    return true;
}

void rb_player_recentre(rb_player *player)
{
    player->ahead = player->heading;
    if (rb_player_set_axis(player, "yaw", 0, NAN))
        rb_player_notify(player, RB_NOTICE_NEWS, "this heading is now straight ahead");
    else
        rb_player_notify(player, RB_NOTICE_WARNING, "this preset has no head to recentre");
}

const char *rb_player_selected_axis(const rb_player *player)
{
    size_t axis = player->state.axis;
    return axis ? rowband_axis_name(rb_player_engine(player), axis - 1) : NULL;
}

double rb_player_held_axis(const rb_player *player, const char *axis)
{
    return rb_helm_target(rb_deck_helm(player->deck), axis);
}

void rb_player_next_axis(rb_player *player)
{
    size_t *axis = &player->state.axis;
    *axis = rowband_axis_name(rb_player_engine(player), *axis) ? *axis + 1 : 0;
}
