#include "screen/keys.h"

#include <rowband/inspect.h>

#include <curses.h>
#include <math.h>
#include <string.h>

#define POSITION_STEP 0.02
#define DEGREE_STEP 5.0
#define MIX_STEP 0.1
#define GAIN_STEP_DB 1.0

const rb_key_help rb_key_helps[] = {
    {"b", "bypass: the input alone, equally late"},
    {"c", "conv or comb"},
    {"0-9  [ ]", "hear bands 0 to this one; fewer, more"},
    {"s r a", "that band solo; the rest; all bands"},
    {"x", "choose the position or an axis"},
    {"Left Right", "take it over, and move it"},
    {"Space", "freeze it, or let it go"},
    {"m", "give it back to the motion"},
    {"z", "make the present heading straight ahead"},
    {", .", "mix down, up"},
    {"Down Up", "gain down, up (also - +)"},
    {"n p", "next, previous preset"},
    {"Tab", "next source"},
    {"?  q", "this help; quit"},
    {NULL, NULL},
};

/* Left, Right, Space and m act alike on the position and on an axis. */
static void steer(rb_player *player, int key)
{
    const rowband_engine *engine = rb_player_engine(player);
    const char *axis = rb_player_selected_axis(player);
    double held = axis ? rb_player_held_axis(player, axis) : rb_player_state_of(player)->position;
    double value = !isnan(held) ? held
                   : axis       ? rowband_axis_get(engine, axis, ROWBAND_AXIS_VALUE)
                                : rowband_engine_get(engine, ROWBAND_POSITION);
    double step = POSITION_STEP;
    if (axis && strcmp(rowband_axis_unit(engine, axis), "deg") == 0)
        step = DEGREE_STEP;
    else if (axis)
        step *= rowband_axis_get(engine, axis, ROWBAND_AXIS_HIGH) -
                rowband_axis_get(engine, axis, ROWBAND_AXIS_LOW);

    if (key == KEY_LEFT || key == KEY_RIGHT)
        value += (key == KEY_LEFT) == rb_axis_runs_left(axis) ? step : -step;
    else if (key == 'm' || !isnan(held))
        value = NAN;
    if (axis)
        rb_player_set_axis(player, axis, value, NAN);
    else
        rb_player_set(player, ROWBAND_CONTROL_POSITION, value);
}

bool rb_axis_runs_left(const char *axis)
{
    return axis && (strcmp(axis, "azimuth") == 0 || strcmp(axis, "yaw") == 0);
}

static void toggle_mode(rb_voicing *voicing, rb_band_mode mode)
{
    voicing->mode = voicing->mode == mode ? RB_BANDS_UP_TO : mode;
    if (voicing->band == RB_EVERY_BAND)
        voicing->band = 0;
}

static void toggle_form(const rb_player *player, rb_voicing *voicing)
{
    int form = voicing->form;
    if (form == RB_OWN_FORM)
        form = (int)rowband_stage_get(rb_player_engine(player), 0, ROWBAND_STAGE_FORM);
    voicing->form = form == ROWBAND_CONV ? ROWBAND_COMB : ROWBAND_CONV;
}

static bool change_voicing(const rb_player *player, rb_voicing *voicing, int key)
{
    switch (key) {
    case 'c':
        toggle_form(player, voicing);
        return true;
    case '[':
        if (voicing->band != 0)
            voicing->band = (voicing->band == RB_EVERY_BAND ? RB_KEY_BANDS : voicing->band) - 1;
        return true;
    case ']':
        if (voicing->mode == RB_BANDS_UP_TO && voicing->band == RB_KEY_BANDS - 1)
            voicing->band = RB_EVERY_BAND;
        else if (voicing->band != RB_EVERY_BAND)
            voicing->band++;
        return true;
    case 's':
        toggle_mode(voicing, RB_BANDS_SOLO);
        return true;
    case 'r':
        toggle_mode(voicing, RB_BANDS_REST);
        return true;
    case 'a':
        *voicing = (rb_voicing){voicing->form, RB_EVERY_BAND, RB_BANDS_UP_TO};
        return true;
    default:
        if (key < '0' || key > '9')
            return false;
        voicing->band = key - '0';
        return true;
    }
}

void rb_press_key(rb_player *player, int key)
{
    const rb_player_state *state = rb_player_state_of(player);
    rb_voicing voicing = state->voicing;
    switch (key) {
    case 'b':
        rb_player_set(player, ROWBAND_CONTROL_BYPASS, !state->bypass);
        break;
    case KEY_LEFT:
    case KEY_RIGHT:
    case ' ':
    case 'm':
        steer(player, key);
        break;
    case 'x':
        rb_player_next_axis(player);
        break;
    case 'z':
        rb_player_recentre(player);
        break;
    case ',':
    case '.':
        rb_player_set(player, ROWBAND_CONTROL_MIX, state->mix + (key == ',' ? -1 : 1) * MIX_STEP);
        break;
    case KEY_DOWN:
    case '-':
        rb_player_set(player, ROWBAND_CONTROL_GAIN, state->gain_db - GAIN_STEP_DB);
        break;
    case KEY_UP:
    case '+':
    case '=':
        rb_player_set(player, ROWBAND_CONTROL_GAIN, state->gain_db + GAIN_STEP_DB);
        break;
    case 'n':
    case 'p':
        rb_player_step_preset(player, key == 'n' ? 1 : -1);
        break;
    case '\t':
        rb_player_next_source(player);
        break;
    default:
        if (change_voicing(player, &voicing, key))
            rb_player_set_voicing(player, voicing);
    }
}
