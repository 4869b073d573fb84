#include "screen/axes.h"

#include "base/numbers.h"
#include "screen/keys.h"
#include "screen/terminal.h"

#include <rowband/inspect.h>

#include <curses.h>
#include <stdio.h>
#include <string.h>

#define READOUT_WIDTH 15
#define VALUE_BYTES 32
#define LONGEST_NAME 16

static bool is_held(const rb_player *player, const char *axis)
{
    return axis ? !isnan(rb_player_held_axis(player, axis)) : rb_player_holds_position(player);
}

/* Every preset has a mix axis, which seldom does anything. */
static bool is_listed(const rb_player *player, const char *axis)
{
    const char *selected = rb_player_selected_axis(player);
    return strcmp(axis, "mix") != 0 || is_held(player, axis) ||
           (selected && strcmp(axis, selected) == 0) ||
           rowband_axis_get(rb_player_engine(player), axis, ROWBAND_AXIS_MOTION) !=
               ROWBAND_MOTION_STILL;
}

int rb_axes_rows(const rb_player *player)
{
    const rowband_engine *engine = rb_player_engine(player);
    for (size_t i = 0; rowband_axis_name(engine, i); i++) {
        const char *axis = rowband_axis_name(engine, i);
        if (is_held(player, axis) ||
            (is_listed(player, axis) &&
             rowband_axis_get(engine, axis, ROWBAND_AXIS_IS_POSITION) == 0))
            return 2;
    }
    return 1;
}

/* An axis that comes round is shown with 0 in the middle. */
static double value_of(const rowband_engine *engine, const char *axis, double *low, double *high)
{
    double turn = rowband_axis_get(engine, axis, ROWBAND_AXIS_TURN);
    double value = rowband_axis_get(engine, axis, ROWBAND_AXIS_VALUE);
    *low = turn > 0 ? -turn / 2 : rowband_axis_get(engine, axis, ROWBAND_AXIS_LOW);
    *high = turn > 0 ? turn / 2 : rowband_axis_get(engine, axis, ROWBAND_AXIS_HIGH);
    return turn > 0 ? remainder(value, turn) : value;
}

/* Degrees are whole, and keep their width so that the list holds still. */
static void format_value(char text[VALUE_BYTES], double value, double extent)
{
    if (extent > 20)
        snprintf(text, VALUE_BYTES, "%4ld", lround(value));
    else
        snprintf(text, VALUE_BYTES, "%.2f", value + 0.0);
}

static void draw_slider(int row, const rb_player *player)
{
    const rowband_engine *engine = rb_player_engine(player);
    const char *axis = rb_player_selected_axis(player);
    double low = 0, high = 1;
    double value =
        axis ? value_of(engine, axis, &low, &high) : rowband_engine_get(engine, ROWBAND_POSITION);
    double along = high > low ? rb_clamp((value - low) / (high - low), 0, 1) : 0.5;
    int width = COLS - RB_LABEL_WIDTH - READOUT_WIDTH;
    int knob = (int)lround((rb_axis_runs_left(axis) ? 1 - along : along) * (width - 1));
    rb_put(row, 0, RB_STYLE_FAINT, "%.*s", RB_LABEL_WIDTH - 1, axis ? axis : "position");
    for (int x = 0; x < width; x++)
        rb_put_glyph(row, RB_LABEL_WIDTH + x, RB_STYLE_FAINT, 0x2500, '-');
    rb_put_glyph(row, RB_LABEL_WIDTH + knob, RB_STYLE_MASK, 0x25cf, 'O');
    char text[VALUE_BYTES];
    format_value(text, value, high - low);
    int column = rb_put(row, RB_LABEL_WIDTH + width + 2, RB_STYLE_PLAIN, "%s", text);
    bool held = is_held(player, axis);
    rb_put(row, column + 1, held ? RB_STYLE_MARKED : RB_STYLE_FAINT, held ? " held " : "motion");
}

/* With names cut to `letters`. False if it does not fit. */
static bool draw_list(int row, const rb_player *player, int letters)
{
    const rowband_engine *engine = rb_player_engine(player);
    rb_put(row, 0, RB_STYLE_PLAIN, "%*s", COLS, "");
    int column = rb_put(row, 0, RB_STYLE_STRONG, "x");
    rb_put(row, column + 1, RB_STYLE_FAINT, "axes");
    column = RB_LABEL_WIDTH;
    for (size_t i = 0; rowband_axis_name(engine, i); i++) {
        const char *axis = rowband_axis_name(engine, i);
        if (!is_listed(player, axis))
            continue;
        bool selected = rb_player_state_of(player)->axis == i + 1;
        double low = 0, high = 0;
        double value = value_of(engine, axis, &low, &high);
        char text[VALUE_BYTES];
        format_value(text, value, high - low);
        if (column + (int)(strnlen(axis, (size_t)letters) + 1 + strlen(text)) > COLS)
            return false;
        column =
            rb_put(row, column, selected ? RB_STYLE_MARKED : RB_STYLE_FAINT, "%.*s", letters, axis);
        column = 2 + rb_put(row, column + 1, is_held(player, axis) ? RB_STYLE_MASK : RB_STYLE_PLAIN,
                            "%s", text);
    }
    return true;
}

void rb_draw_axes(int top, const rb_player *player)
{
    int rows = rb_axes_rows(player);
    int letters = LONGEST_NAME;
    while (rows > 1 && !draw_list(top, player, letters) && letters > 1)
        letters--;
    draw_slider(top + rows - 1, player);
}
