/* One graph on a page. Its title and labels go outside its box, in the margins below. */
#ifndef RB_PLOT_PANEL_H
#define RB_PLOT_PANEL_H

#include "plot/axis.h"
#include "plot/figure.h"

#define RB_MARGIN_LEFT 50
#define RB_MARGIN_TOP 22
#define RB_MARGIN_BOTTOM 34
#define RB_MARGIN_RIGHT 60 /* holds a colour bar */

typedef struct rb_panel {
    const rb_figure *figure;
    double left, top, width, height;
    const char *title;
    rb_plot_axis x, y;
} rb_panel;

/* What the colours of a heat map mean. */
typedef struct rb_legend {
    rb_colour_map map;
    rb_plot_axis axis;
} rb_legend;

/* `range` dB, up to a round figure at or above the greatest of the values. */
rb_legend rb_level_legend(const char *label, const float *db, size_t count, double range);

/* Fills the box with values[column * rows + row], from the bottom left. */
void rb_panel_heat(const rb_panel *panel, const float *values, size_t columns, size_t rows,
                   const rb_legend *legend);
void rb_panel_colour_bar(const rb_panel *panel, const rb_legend *legend);

void rb_panel_grid(const rb_panel *panel);

/* Joins values that stand in the middles of `count` equal cells across the box. */
void rb_panel_line(const rb_panel *panel, const float *values, size_t count, rb_colour colour);
/* The same in dashes, which let a line beneath show through. */
void rb_panel_dashed_line(const rb_panel *panel, const float *values, size_t count,
                          rb_colour colour);
void rb_panel_dots(const rb_panel *panel, const float *values, size_t count, rb_colour colour);

/* A dot at a place, and a stroke from one place to another, in the units of the axes. */
void rb_panel_dot(const rb_panel *panel, const double at[2], double radius, rb_colour colour);
void rb_panel_stroke(const rb_panel *panel, const double from[2], const double to[2], double width,
                     rb_colour colour);

/* Marks a level across the box. */
void rb_panel_dashes(const rb_panel *panel, double y);

/* Names a line or a dot, in the right margin; slots count down from the top. */
void rb_panel_key(const rb_panel *panel, size_t slot, rb_colour colour, const char *text);
void rb_panel_dot_key(const rb_panel *panel, size_t slot, rb_colour colour, const char *text);

/* The box, ticks, labels and title. Draw it last. */
void rb_panel_frame(const rb_panel *panel);

#endif
