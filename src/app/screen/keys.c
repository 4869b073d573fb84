#include "screen/keys.h"

#include <rowband/inspect.h>

#include <curses.h>
#include <math.h>

#define POSITION_STEP 0.02
#define MIX_STEP 0.1
#define GAIN_STEP_DB 1.0

const rb_key_help rb_key_helps[] = {
    {"b", "bypass: the input alone, equally late"},
    {"c", "conv or comb"},
    {"0-9  [ ]", "hear bands 0 to this one; fewer, more"},
    {"s", "solo that band"},
    {"r", "the rest: only what those bands leave out"},
    {"a", "all bands"},
    {"Left Right", "take over the position, and move it"},
    {"Space", "freeze the position, or let it go"},
    {"m", "give the position back to the motion"},
    {", .", "mix down, up"},
    {"Down Up", "gain down, up (also - +)"},
    {"n p", "next, previous preset"},
    {"Tab", "next source"},
    {"?  q", "this help; quit"},
    {NULL, NULL},
};

static double present_position(const rb_player *player)
{
    double held = rb_player_state_of(player)->position;
    return isnan(held) ? rowband_engine_get(rb_player_engine(player), ROWBAND_POSITION) : held;
}

static void toggle_mode(rb_voicing *voicing, rb_band_mode mode)
{
    voicing->mode = voicing->mode == mode ? RB_BANDS_UP_TO : mode;
    if (voicing->band == RB_ALL_BANDS)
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
            voicing->band = (voicing->band == RB_ALL_BANDS ? RB_KEY_BANDS : voicing->band) - 1;
        return true;
    case ']':
        if (voicing->mode == RB_BANDS_UP_TO && voicing->band == RB_KEY_BANDS - 1)
            voicing->band = RB_ALL_BANDS;
        else if (voicing->band != RB_ALL_BANDS)
            voicing->band++;
        return true;
    case 's':
        toggle_mode(voicing, RB_BANDS_SOLO);
        return true;
    case 'r':
        toggle_mode(voicing, RB_BANDS_REST);
        return true;
    case 'a':
        *voicing = (rb_voicing){voicing->form, RB_ALL_BANDS, RB_BANDS_UP_TO};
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
        rb_player_set(player, ROWBAND_CONTROL_POSITION,
                      present_position(player) + (key == KEY_LEFT ? -1 : 1) * POSITION_STEP);
        break;
    case ' ':
    case 'm':
        rb_player_set(player, ROWBAND_CONTROL_POSITION,
                      key == ' ' && isnan(state->position) ? present_position(player) : NAN);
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
