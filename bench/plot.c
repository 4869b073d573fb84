#include "base/numbers.h"
#include "bench.h"
#include "plot/panel.h"

#include <stdio.h>

#define POINTS 5
#define FIELD (3 * POINTS + 1) /* switching, crossfading and us, and the direct form */

typedef struct series {
    const char *name;
    rb_colour colour;
    const contender *points;
    size_t count;
} series;

static void draw_series(const rb_panel *panel, const series *s, size_t slot)
{
    cairo_t *pen = rb_figure_pen(panel->figure);
    double last_x = 0, last_y = 0;
    rb_figure_set_colour(panel->figure, s->colour);
    cairo_set_line_width(pen, 1.2);
    for (size_t i = 0; i < s->count; i++) {
        double x = panel->left + panel->width * rb_axis_share(&panel->x, s->points[i].ns);
        double y = panel->top + panel->height * (1 - rb_axis_share(&panel->y, s->points[i].error));
        cairo_move_to(pen, i ? last_x : x, i ? last_y : y);
        cairo_line_to(pen, x, y);
        cairo_stroke(pen);
        cairo_arc(pen, x, y, 2.6, 0, 2 * RB_PI);
        cairo_fill(pen);
        last_x = x;
        last_y = y;
    }
    if (panel->left > 100)
        rb_panel_key(panel, slot, s->colour, s->name);
}

/* Returns the time of the slowest. */
static double measure(contender *field, const char *title, double hertz)
{
    problem sweep = sweep_problem(511, 1024, hertz);
    sweep.comb = true;
    contender *switched = field, *faded = switched + POINTS, *exact = faded + POINTS;
    for (size_t i = 0; i < POINTS; i++) {
        switched[i] = switching(&sweep, (size_t)256 >> i);
        faded[i] = crossfading(&sweep, (size_t)256 >> i);
        exact[i] = ours(&sweep, 256, -30 - 20 * (double)i, ROWBAND_PATH_AUTO, NULL);
    }
    exact[POINTS] = direct_form(&sweep);
    race(field, FIELD, FRAMES, 10, true);
    printf("\n%-24s%10s%10s%10s\n", title, "block", "ns", "error dB");
    double slowest = 0;
    for (const contender *c = field; c < field + FIELD; c++) {
        printf("%-24s%10zu%10.2f%10.1f\n", c->name, c->block, c->ns, c->error);
        slowest = fmax(slowest, c->ns);
    }
    return slowest;
}

static void draw_panel(const rb_figure *figure, double left, const char *title,
                       const contender *field, double most_ns)
{
    const contender *switched = field, *faded = switched + POINTS, *exact = faded + POINTS;
    const series all[] = {{"switching", RB_VERMILION, switched, POINTS},
                          {"crossfading", RB_GREEN, faded, POINTS},
                          {"direct form", RB_FAINT_INK, exact + POINTS, 1},
                          {"rowband", RB_BLUE, exact, POINTS}};
    const rb_panel panel = {.figure = figure,
                            .left = left,
                            .top = RB_MARGIN_TOP + 4,
                            .width = 220,
                            .height = 190,
                            .title = title,
                            .x = {"CPU time (ns a sample)", 1, most_ns, RB_SCALE_LOG},
                            .y = {"Error (dB)", -150, -10, RB_SCALE_LINEAR}};
    rb_panel_grid(&panel);
    for (size_t i = 0; i < RB_COUNT(all); i++)
        draw_series(&panel, &all[i], i);
    rb_panel_frame(&panel);
}

void bench_plot(void)
{
    rowband_error error;
    rb_figure *figure = rb_figure_new("error-cost.png", 650, 256, &error);
    if (!figure)
        give_up(error.message);
    const char *const titles[] = {"Sweep at 0.2 Hz", "Sweep at 2 Hz"};
    contender slow[FIELD], fast[FIELD];
    double slowest = measure(slow, titles[0], 0.2);
    slowest = fmax(slowest, measure(fast, titles[1], 2));
    draw_panel(figure, RB_MARGIN_LEFT, titles[0], slow, 1.3 * slowest);
    draw_panel(figure, 2 * RB_MARGIN_LEFT + 230, titles[1], fast, 1.3 * slowest);
    if (!rb_figure_save(figure, &error))
        give_up(error.message);
    rb_figure_free(figure);
}
