#include "plot/portrait.h"

#include "base/numbers.h"
#include "plot/journey.h"
#include "plot/map.h"
#include "plot/matrices.h"
#include "plot/responses.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    WIDTH = RB_JOURNEY_STEPS / RB_PIXELS_PER_POINT, /* of a panel */
    TALL = 140,
    SHORT = 90,
    MARGINS = RB_MARGIN_TOP + RB_MARGIN_BOTTOM,
    CELL_WIDTH = RB_MARGIN_LEFT + WIDTH + RB_MARGIN_RIGHT,
    HEADING = 26,
    STAGE_HEADING = 14,
    SHOWN_BANDS = 17
};

static void draw_motion(rb_panel panel, const rb_probe *probe, const rb_journey *journey,
                        size_t index)
{
    const rb_probe_axis *axis = &probe->axis[index];
    const char *about = axis->motion == ROWBAND_MOTION_CONTROL  ? "until a control moves it"
                        : axis->motion == ROWBAND_MOTION_STILL  ? "still"
                        : axis->motion == ROWBAND_MOTION_FOLLOW ? journey->about
                                                                : "";
    char title[80], label[RB_LABEL_SIZE];
    snprintf(title, sizeof title, "Motion%s%s", *about ? ": " : "", about);
    float positions[RB_JOURNEY_STEPS];
    /* A share is shown from 0 to 1, and an angle or a length as far as it goes. GCC 12 for ARM64
     * crashes on this loop if these are doubles. */
    bool fits_path = *axis->unit && journey->timed;
    float low = fits_path ? INFINITY : (float)axis->low;
    float high = fits_path ? -INFINITY : (float)axis->high;
    for (size_t i = 0; i < journey->count; i++) {
        positions[i] =
            (float)rb_clamp(journey->timed ? journey->points[i][index] : axis->start, -1e30, 1e30);
        low = fminf(low, positions[i]);
        high = fmaxf(high, positions[i]);
    }
    double margin = high > low ? 0.06 * (high - low) : 1;
    panel.title = title;
    panel.x = journey->timed ? journey->axis : rb_time_axis(1);
    panel.y =
        (rb_plot_axis){rb_label_of(axis, label), low - margin, high + margin, RB_SCALE_LINEAR};
    rb_panel_grid(&panel);
    if (probe->motion == ROWBAND_MOTION_STEP && journey->count <= 64)
        rb_panel_dots(&panel, positions, journey->count, RB_BLUE);
    else
        rb_panel_line(&panel, positions, journey->count, RB_BLUE);
    rb_panel_frame(&panel);
}

/* An error too small for the axis lies along its foot. */
static void draw_bands_needed(rb_panel panel, const rb_band_errors *errors, double tolerance_db)
{
    size_t count = rb_min(errors->count, SHOWN_BANDS);
    panel.title = "Error with bands 0 to K (dashes: tolerance)";
    panel.x = rb_index_axis("Last band K", count);
    panel.y = (rb_plot_axis){"Error (dB)", -156, 8, RB_SCALE_LINEAR};
    float db[SHOWN_BANDS];
    for (size_t k = 0; k < count; k++)
        db[k] = (float)fmax(rb_power_db(errors->left_out[k]), panel.y.from + 6);
    rb_panel_grid(&panel);
    rb_panel_dashes(&panel, tolerance_db);
    rb_panel_line(&panel, db, count, RB_BLUE);
    rb_panel_dots(&panel, db, count, RB_BLUE);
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

/* A stage has a tall row of panels, then any short ones, and then another tall row. A mask of one
 * column has no motion or bands to show. */
typedef struct layout {
    const rb_figure *figure;
    double top;
    size_t motions, moving[RB_MAX_POINT_AXES]; /* the axes whose motions are drawn */
    const rb_band_errors *bands;               /* NULL if they are not drawn */
    size_t short_rows, rows;
} layout;

static layout lay_out(const rb_portrait *portrait, const rb_probe *probe)
{
    layout page = {0};
    bool varies = probe->columns > 1;
    for (size_t i = 0; i < probe->axes; i++)
        if (i < probe->mask_axes && !probe->in_space
                ? varies
                : probe->axis[i].motion != ROWBAND_MOTION_STILL)
            page.moving[page.motions++] = i;
    if (varies && probe->motion != ROWBAND_MOTION_STILL)
        page.bands = rb_counted_bands(probe, &portrait->measures[probe->stage]);
    page.short_rows =
        rb_divide_up(page.motions + (page.bands != NULL) + rb_map_has_height(probe), 2);
    page.rows = 1 + page.short_rows + varies;
    return page;
}

/* How far below the stage's top a row starts. */
static double depth_of(const layout *page, size_t row)
{
    size_t short_rows = rb_min(row - (row > 0), page->short_rows);
    return (double)(STAGE_HEADING + row * MARGINS + short_rows * SHORT + (row - short_rows) * TALL);
}

/* Cells are counted across and then down. */
static rb_panel place(const layout *page, size_t cell)
{
    size_t row = cell / 2;
    return (rb_panel){.figure = page->figure,
                      .left = (double)(RB_MARGIN_LEFT + cell % 2 * CELL_WIDTH),
                      .top = page->top + depth_of(page, row) + RB_MARGIN_TOP,
                      .width = WIDTH,
                      .height = row > 0 && row <= page->short_rows ? SHORT : TALL};
}

static double stage_top(const rb_portrait *portrait, size_t stage)
{
    double top = HEADING;
    for (size_t i = 0; i < stage; i++) {
        rb_probe probe;
        rb_probe_describe(&probe, portrait->engine, i);
        layout page = lay_out(portrait, &probe);
        top += depth_of(&page, page.rows);
    }
    return top;
}

static bool draw_panels(const layout *page, const rb_portrait *portrait, rb_probe *probe,
                        const rb_journey *journey, rowband_error *error)
{
    for (size_t i = 0; i < page->motions; i++)
        draw_motion(place(page, 2 + i), probe, journey, page->moving[i]);
    size_t cell = 2 + page->motions;
    if (page->bands)
        draw_bands_needed(place(page, cell++), page->bands, portrait->tolerance_db);
    if (probe->columns == 1) {
        rb_draw_curves(place(page, 1), probe);
        return rb_draw_mask_matrix(place(page, 0), probe, NULL, error);
    }
    size_t last_row = 2 * (page->rows - 1);
    rb_panel beside = place(page, probe->in_space ? last_row + 1 : 1);
    if (!rb_draw_delay(beside, probe, journey))
        rb_draw_curves(beside, probe);
    if (probe->in_space)
        rb_draw_map(place(page, 1), probe, journey, false);
    if (rb_map_has_height(probe))
        rb_draw_map(place(page, cell), probe, journey, true);
    return rb_draw_response(place(page, 0), probe, journey, error) &&
           rb_draw_mask_matrix(place(page, last_row), probe, probe->in_space ? journey : NULL,
                               error) &&
           (probe->in_space || rb_draw_response_matrix(place(page, last_row + 1), probe, error));
}

static bool draw_stage(const rb_figure *figure, const rb_portrait *portrait, rb_probe *probe,
                       rowband_error *error)
{
    layout page = lay_out(portrait, probe);
    page.figure = figure;
    page.top = stage_top(portrait, probe->stage);
    draw_caption(figure, probe, page.top);
    rb_journey *journey = malloc(sizeof *journey);
    bool drawn = journey ? rb_journey_make(probe, portrait->input_channels, journey, error) &&
                               draw_panels(&page, portrait, probe, journey, error)
                         : rb_fail_memory(error);
    free(journey);
    return drawn;
}

bool rb_portrait_save(const rb_portrait *portrait, const char *path, rowband_error *error)
{
    size_t stages = rowband_stage_count(portrait->engine);
    rb_figure *figure = rb_figure_new(path, 2 * CELL_WIDTH, stage_top(portrait, stages), error);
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
