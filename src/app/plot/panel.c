#include "plot/panel.h"

#include "base/numbers.h"

#define TICK 3.0
#define HAIRLINE 0.5
#define TICK_TEXT 8.0
#define LABEL_TEXT 8.5
#define TITLE_TEXT 9.0
#define SHADES 200 /* with the greys of the text, few enough for a palette PNG */

rb_legend rb_level_legend(const char *label, const float *db, size_t count, double range)
{
    double greatest = -200;
    for (size_t i = 0; i < count; i++)
        greatest = db[i] > greatest && isfinite(db[i]) ? db[i] : greatest;
    double top = 5 * ceil((greatest - 0.5) / 5);
    return (rb_legend){RB_MAP_LEVEL, {label, top - range, top, RB_SCALE_LINEAR}};
}

static double x_at(const rb_panel *panel, double share)
{
    return panel->left + panel->width * share;
}

/* Far values are brought near, because cairo's coordinates are small fixed-point numbers. */
static double y_at(const rb_panel *panel, double share)
{
    return panel->top + panel->height * (1 - rb_clamp(share, -10, 10));
}

/* The middle of a pixel, where a hairline is sharp. */
static double snap(double place)
{
    return (floor(place * RB_PIXELS_PER_POINT) + 0.5) / RB_PIXELS_PER_POINT;
}

static void add_rule(const rb_panel *panel, double x, double y, double across, double down)
{
    cairo_t *pen = rb_figure_pen(panel->figure);
    cairo_move_to(pen, snap(x), snap(y));
    cairo_rel_line_to(pen, across, down);
}

static void stroke(const rb_panel *panel, rb_colour colour, double width)
{
    cairo_t *pen = rb_figure_pen(panel->figure);
    rb_figure_set_colour(panel->figure, colour);
    cairo_set_line_width(pen, width);
    cairo_set_line_join(pen, CAIRO_LINE_JOIN_ROUND);
    cairo_stroke(pen);
}

static void stroke_box(const rb_panel *panel)
{
    cairo_rectangle(rb_figure_pen(panel->figure), snap(panel->left), snap(panel->top), panel->width,
                    panel->height);
    stroke(panel, RB_INK, HAIRLINE);
}

/* The mean of the cells under a pixel, in one row. */
static double pixel_value(const float *row, size_t stride, size_t columns, size_t x, size_t width)
{
    size_t first = x * columns / width;
    size_t end = rb_max((x + 1) * columns / width, first + 1);
    double sum = 0;
    for (size_t column = first; column < end; column++)
        sum += row[column * stride];
    return sum / (double)(end - first);
}

/* The image has the page's own pixels, so that no viewer blurs a small matrix. */
void rb_panel_heat(const rb_panel *panel, const float *values, size_t columns, size_t rows,
                   const rb_legend *legend)
{
    rb_colour shades[SHADES + 1];
    for (size_t i = 0; i <= SHADES; i++)
        shades[i] = rb_colour_at(legend->map, (double)i / SHADES);
    size_t width = (size_t)(panel->width * RB_PIXELS_PER_POINT);
    size_t height = (size_t)(panel->height * RB_PIXELS_PER_POINT);
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)width, (int)height);
    uint32_t *pixels = (uint32_t *)cairo_image_surface_get_data(image);
    size_t stride = (size_t)cairo_image_surface_get_stride(image) / sizeof *pixels;
    for (size_t y = 0; pixels && y < height; y++) {
        const float *row = values + (height - 1 - y) * rows / height;
        for (size_t x = 0; x < width; x++) {
            double share = rb_axis_share(&legend->axis, pixel_value(row, rows, columns, x, width));
            pixels[y * stride + x] = shades[lround(SHADES * rb_clamp(share, 0, 1))];
        }
    }
    cairo_surface_mark_dirty(image);

    cairo_t *pen = rb_figure_pen(panel->figure);
    cairo_save(pen);
    cairo_translate(pen, panel->left, panel->top);
    cairo_scale(pen, 1.0 / RB_PIXELS_PER_POINT, 1.0 / RB_PIXELS_PER_POINT);
    cairo_set_source_surface(pen, image, 0, 0);
    cairo_pattern_set_filter(cairo_get_source(pen), CAIRO_FILTER_NEAREST);
    cairo_paint(pen);
    cairo_restore(pen);
    cairo_surface_destroy(image);
}

static size_t x_ticks(const rb_panel *panel, rb_tick *ticks)
{
    return rb_axis_ticks(&panel->x, fmin(panel->width / 32, 12), ticks);
}

static size_t y_ticks(const rb_panel *panel, rb_tick *ticks)
{
    return rb_axis_ticks(&panel->y, fmin(panel->height / 17, 8), ticks);
}

static double tick_length(const rb_tick *tick)
{
    return tick->text[0] ? TICK : TICK / 2;
}

/* `side` is -1 for the left and 1 for the right. An axis without a label has only its ticks. */
static void draw_y_axis(const rb_panel *panel, double side)
{
    double edge = x_at(panel, side > 0);
    rb_tick ticks[RB_MAX_TICKS];
    size_t count = y_ticks(panel, ticks);
    double widest = 14;
    for (size_t i = 0; i < count; i++) {
        double y = y_at(panel, ticks[i].share);
        add_rule(panel, edge, y, side * tick_length(&ticks[i]), 0);
        stroke(panel, RB_INK, HAIRLINE);
        rb_text_style style = {.size = TICK_TEXT, .anchor = side < 0};
        if (panel->y.label)
            widest = fmax(widest, rb_figure_text(panel->figure, edge + side * (TICK + 2), y, style,
                                                 ticks[i].text));
    }
    if (panel->y.label)
        rb_figure_text(panel->figure, edge + side * (TICK + widest + 11), y_at(panel, 0.5),
                       (rb_text_style){.size = LABEL_TEXT, .anchor = 0.5, .upright = true},
                       panel->y.label);
}

static void draw_x_axis(const rb_panel *panel)
{
    double edge = y_at(panel, 0);
    rb_tick ticks[RB_MAX_TICKS];
    size_t count = x_ticks(panel, ticks);
    for (size_t i = 0; i < count; i++) {
        double x = x_at(panel, ticks[i].share);
        add_rule(panel, x, edge, 0, tick_length(&ticks[i]));
        stroke(panel, RB_INK, HAIRLINE);
        rb_figure_text(panel->figure, x, edge + TICK + 7,
                       (rb_text_style){.size = TICK_TEXT, .anchor = 0.5}, ticks[i].text);
    }
    if (panel->x.label)
        rb_figure_text(panel->figure, x_at(panel, 0.5), edge + TICK + 20,
                       (rb_text_style){.size = LABEL_TEXT, .anchor = 0.5}, panel->x.label);
}

void rb_panel_frame(const rb_panel *panel)
{
    stroke_box(panel);
    draw_x_axis(panel);
    draw_y_axis(panel, -1);
    rb_text_style style = {.size = TITLE_TEXT, .bold = true, .room = panel->width + 16};
    rb_figure_text(panel->figure, panel->left, panel->top - 9, style, panel->title);
}

void rb_panel_colour_bar(const rb_panel *panel, const rb_legend *legend)
{
    rb_panel bar = *panel;
    bar.left += panel->width + 6;
    bar.width = 7;
    bar.y = legend->axis;
    float values[SHADES + 1];
    for (size_t i = 0; i <= SHADES; i++)
        values[i] = (float)rb_axis_value(&legend->axis, (double)i / SHADES);
    rb_panel_heat(&bar, values, 1, SHADES + 1, legend);
    stroke_box(&bar);
    draw_y_axis(&bar, 1);
}

void rb_panel_grid(const rb_panel *panel)
{
    rb_tick ticks[RB_MAX_TICKS];
    for (size_t i = 0, count = x_ticks(panel, ticks); i < count; i++)
        add_rule(panel, x_at(panel, ticks[i].share), panel->top, 0, panel->height);
    for (size_t i = 0, count = y_ticks(panel, ticks); i < count; i++)
        add_rule(panel, panel->left, y_at(panel, ticks[i].share), panel->width, 0);
    stroke(panel, RB_GRID, HAIRLINE);
}

/* Until cairo_restore(). */
static cairo_t *clip_to_box(const rb_panel *panel)
{
    cairo_t *pen = rb_figure_pen(panel->figure);
    cairo_save(pen);
    cairo_rectangle(pen, panel->left, panel->top, panel->width, panel->height);
    cairo_clip(pen);
    return pen;
}

static double cell_x(const rb_panel *panel, size_t cell, size_t count)
{
    return x_at(panel, ((double)cell + 0.5) / (double)count);
}

static double value_y(const rb_panel *panel, double value)
{
    return y_at(panel, rb_axis_share(&panel->y, value));
}

void rb_panel_line(const rb_panel *panel, const float *values, size_t count, rb_colour colour)
{
    cairo_t *pen = clip_to_box(panel);
    for (size_t i = 0; i < count; i++)
        cairo_line_to(pen, cell_x(panel, i, count), value_y(panel, values[i]));
    stroke(panel, colour, 1.1);
    cairo_restore(pen);
}

void rb_panel_dashed_line(const rb_panel *panel, const float *values, size_t count,
                          rb_colour colour)
{
    cairo_t *pen = rb_figure_pen(panel->figure);
    cairo_set_dash(pen, (const double[]){5, 3}, 2, 0);
    rb_panel_line(panel, values, count, colour);
    cairo_set_dash(pen, NULL, 0, 0);
}

void rb_panel_dots(const rb_panel *panel, const float *values, size_t count, rb_colour colour)
{
    cairo_t *pen = clip_to_box(panel);
    rb_figure_set_colour(panel->figure, colour);
    for (size_t i = 0; i < count; i++) {
        cairo_arc(pen, cell_x(panel, i, count), value_y(panel, values[i]), 1.8, 0, 2 * RB_PI);
        cairo_fill(pen);
    }
    cairo_restore(pen);
}

static double value_x(const rb_panel *panel, double value)
{
    return x_at(panel, rb_axis_share(&panel->x, value));
}

void rb_panel_dot(const rb_panel *panel, const double at[2], double radius, rb_colour colour)
{
    cairo_t *pen = clip_to_box(panel);
    rb_figure_set_colour(panel->figure, colour);
    cairo_arc(pen, value_x(panel, at[0]), value_y(panel, at[1]), radius, 0, 2 * RB_PI);
    cairo_fill(pen);
    cairo_restore(pen);
}

void rb_panel_stroke(const rb_panel *panel, const double from[2], const double to[2], double width,
                     rb_colour colour)
{
    cairo_t *pen = clip_to_box(panel);
    cairo_set_line_cap(pen, CAIRO_LINE_CAP_ROUND);
    cairo_move_to(pen, value_x(panel, from[0]), value_y(panel, from[1]));
    cairo_line_to(pen, value_x(panel, to[0]), value_y(panel, to[1]));
    stroke(panel, colour, width);
    cairo_restore(pen);
}

void rb_panel_dashes(const rb_panel *panel, double y)
{
    cairo_t *pen = clip_to_box(panel);
    cairo_set_dash(pen, (const double[]){3}, 1, 0);
    add_rule(panel, panel->left, value_y(panel, y), panel->width, 0);
    stroke(panel, RB_INK, HAIRLINE);
    cairo_restore(pen);
}

/* A dot is a short, thick rule with round ends. */
static void draw_key(const rb_panel *panel, size_t slot, rb_colour colour, const char *text,
                     bool is_dot)
{
    double x = x_at(panel, 1) + 5;
    double y = panel->top + 6 + 12 * (double)slot;
    cairo_t *pen = rb_figure_pen(panel->figure);
    cairo_save(pen);
    cairo_set_line_cap(pen, is_dot ? CAIRO_LINE_CAP_ROUND : cairo_get_line_cap(pen));
    add_rule(panel, is_dot ? x + 4 : x, y, is_dot ? 0 : 8, 0);
    stroke(panel, colour, is_dot ? 4 : 1.5);
    cairo_restore(pen);
    rb_figure_text(panel->figure, x + 11, y, (rb_text_style){.size = TICK_TEXT}, text);
}

void rb_panel_key(const rb_panel *panel, size_t slot, rb_colour colour, const char *text)
{
    draw_key(panel, slot, colour, text, false);
}

void rb_panel_dot_key(const rb_panel *panel, size_t slot, rb_colour colour, const char *text)
{
    draw_key(panel, slot, colour, text, true);
}
