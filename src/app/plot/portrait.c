#include "plot/portrait.h"

#include "base/numbers.h"
#include "plot/journey.h"
#include "plot/matrices.h"
#include "plot/responses.h"

#include <stdio.h>

enum {
    WIDTH = RB_JOURNEY_STEPS / RB_PIXELS_PER_POINT, /* of a panel */
    TALL = 140,
    SHORT = 90,
    MARGINS = RB_MARGIN_TOP + RB_MARGIN_BOTTOM,
    CELL_WIDTH = RB_MARGIN_LEFT + WIDTH + RB_MARGIN_RIGHT,
    HEADING = 26,
    STAGE_HEADING = 14,
    STAGE_HEIGHT = STAGE_HEADING + 2 * TALL + SHORT + 3 * MARGINS,
    STILL_STAGE_HEIGHT = STAGE_HEADING + TALL + MARGINS,
    SHOWN_BANDS = 17
};

static void draw_motion(rb_panel panel, const rb_probe *probe, const rb_journey *journey)
{
    double start = 0;
    rowband_stage_motion(probe->engine, probe->stage, 0, 1, 1, &start);
    const char *about = journey->timed                            ? journey->about
                        : probe->motion == ROWBAND_MOTION_CONTROL ? "until a control moves it"
                                                                  : "still";
    char title[80];
    snprintf(title, sizeof title, "Motion%s%s", *about ? ": " : "", about);
    float positions[RB_JOURNEY_STEPS];
    float low = 0; /* GCC 12 for ARM64 crashes on this loop if these are doubles */
    float high = 1;
    for (size_t i = 0; i < journey->count; i++) {
        positions[i] = (float)rb_clamp(journey->timed ? journey->positions[i] : start, -1e30, 1e30);
        low = fminf(low, positions[i]);
        high = fmaxf(high, positions[i]);
    }
    double margin = 0.06 * (high - low);
    panel.title = title;
    panel.x = journey->timed ? journey->axis : rb_time_axis(1);
    panel.y = (rb_axis){"Position", low - margin, high + margin, RB_SCALE_LINEAR};
    rb_panel_grid(&panel);
    if (probe->motion == ROWBAND_MOTION_STEP && journey->count <= 64)
        rb_panel_dots(&panel, positions, journey->count, RB_BLUE);
    else
        rb_panel_line(&panel, positions, journey->count, RB_BLUE);
    rb_panel_frame(&panel);
}

/* An error too small for the axis lies along its foot. */
static void draw_errors(const rb_panel *panel, const rb_band_errors *errors, size_t count,
                        rb_colour colour)
{
    float db[SHOWN_BANDS];
    for (size_t k = 0; k < count; k++) {
        double left_out = errors->left_out[rb_min(k, errors->count - 1)];
        db[k] = (float)fmax(rb_power_db(left_out), panel->y.from + 6);
    }
    rb_panel_line(panel, db, count, colour);
    rb_panel_dots(panel, db, count, colour);
}

static void draw_bands_needed(rb_panel panel, const rb_measures *measures, double tolerance_db)
{
    size_t count = rb_min(rb_max(measures->mask.count, measures->blocks.count), SHOWN_BANDS);
    panel.title = "Error with bands 0 to K (dashes: tolerance)";
    panel.x = rb_index_axis("Last band K", rb_max(count, 1));
    panel.y = (rb_axis){"Error (dB)", -156, 8, RB_SCALE_LINEAR};
    rb_panel_grid(&panel);
    rb_panel_dashes(&panel, tolerance_db);
    size_t slot = 0;
    if (measures->mask.count > 0) {
        draw_errors(&panel, &measures->mask, count, RB_VERMILION);
        rb_panel_key(&panel, slot++, RB_VERMILION, "of F");
    }
    if (measures->blocks.count > 0) {
        draw_errors(&panel, &measures->blocks, count, RB_BLUE);
        rb_panel_key(&panel, slot, RB_BLUE, "of blocks");
    }
    rb_panel_frame(&panel);
}

static void draw_caption(const rb_figure *figure, const rb_probe *probe, double top)
{
    char stage[32] = "";
    if (rowband_stage_count(probe->engine) > 1)
        snprintf(stage, sizeof stage, "Stage %zu: ", probe->stage + 1);
    char channels[48] = "";
    if (probe->channels > 1)
        snprintf(channels, sizeof channels, ", first of %zu channels", probe->channels);
    char caption[200];
    snprintf(caption, sizeof caption, "%s%s%s, %zu tap%s × %zu column%s at %g Hz%s", stage,
             probe->cyclic ? "cyclic " : "", probe->form == ROWBAND_CONV ? "conv" : "comb",
             probe->taps, probe->taps == 1 ? "" : "s", probe->columns,
             probe->columns == 1 ? "" : "s", probe->rate, channels);
    rb_figure_text(figure, RB_MARGIN_LEFT, top + 5, (rb_text_style){.size = 8.5, .faint = true},
                   caption);
}

static rb_panel place(const rb_figure *figure, double top, int row, int column)
{
    const int above[] = {0, TALL + MARGINS, TALL + SHORT + 2 * MARGINS};
    return (rb_panel){.figure = figure,
                      .left = RB_MARGIN_LEFT + column * CELL_WIDTH,
                      .top = top + STAGE_HEADING + RB_MARGIN_TOP + above[row],
                      .width = WIDTH,
                      .height = row == 1 ? SHORT : TALL};
}

/* A mask of one column has no motion or bands to show. */
static double stage_top(const rowband_engine *engine, size_t stage)
{
    double top = HEADING;
    for (size_t i = 0; i < stage; i++)
        top += rowband_stage_get(engine, i, ROWBAND_STAGE_COLUMNS) == 1 ? STILL_STAGE_HEIGHT
                                                                        : STAGE_HEIGHT;
    return top;
}

static bool draw_stage(const rb_figure *figure, const rb_portrait *portrait, rb_probe *probe,
                       rowband_error *error)
{
    double top = stage_top(probe->engine, probe->stage);
    draw_caption(figure, probe, top);
    if (probe->columns == 1) {
        rb_draw_curves(place(figure, top, 0, 1), probe);
        return rb_draw_mask_matrix(place(figure, top, 0, 0), probe, error);
    }
    rb_journey journey;
    if (!rb_journey_make(probe, portrait->input_channels, &journey, error))
        return false;
    if (!rb_draw_delay(place(figure, top, 0, 1), probe, &journey))
        rb_draw_curves(place(figure, top, 0, 1), probe);
    draw_motion(place(figure, top, 1, 0), probe, &journey);
    draw_bands_needed(place(figure, top, 1, 1), &portrait->measures[probe->stage],
                      portrait->tolerance_db);
    return rb_draw_response(place(figure, top, 0, 0), probe, &journey, error) &&
           rb_draw_mask_matrix(place(figure, top, 2, 0), probe, error) &&
           rb_draw_response_matrix(place(figure, top, 2, 1), probe, error);
}

bool rb_portrait_save(const rb_portrait *portrait, const char *path, rowband_error *error)
{
    size_t stages = rowband_stage_count(portrait->engine);
    rb_figure *figure =
        rb_figure_new(path, 2 * CELL_WIDTH, stage_top(portrait->engine, stages), error);
    if (!figure)
        return false;
    rb_text_style name = {.size = 12, .bold = true, .room = CELL_WIDTH};
    double left = RB_MARGIN_LEFT + rb_figure_text(figure, RB_MARGIN_LEFT, 15, name, portrait->name);
    rb_text_style about = {.size = 9.5, .room = 2 * CELL_WIDTH - left - 24};
    rb_figure_text(figure, left + 10, 16, about, portrait->about);
    bool good = true;
    for (size_t stage = 0; good && stage < stages; stage++) {
        rb_probe probe;
        good = rb_probe_init(&probe, portrait->engine, stage, error) &&
               draw_stage(figure, portrait, &probe, error);
        rb_probe_clear(&probe);
    }
    good = good && rb_figure_save(figure, error);
    rb_figure_free(figure);
    return good;
}
