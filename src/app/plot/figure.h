/* A page to draw on, saved as PNG, SVG or PDF. Lengths are in points, from the top left. */
#ifndef RB_PLOT_FIGURE_H
#define RB_PLOT_FIGURE_H

#include "base/error.h"
#include "plot/colour.h"

#include <cairo.h>

#define RB_PIXELS_PER_POINT 2

typedef struct rb_figure rb_figure;

/* Whether the path's extension names a format; ask before doing the work that is to be drawn. */
bool rb_figure_check_path(const char *path, rowband_error *error);

/* A white page. NULL on failure. */
rb_figure *rb_figure_new(const char *path, double width, double height, rowband_error *error);

/* Writes the file, whole or not at all. The figure must still be freed. */
bool rb_figure_save(rb_figure *figure, rowband_error *error);
void rb_figure_free(rb_figure *figure);

cairo_t *rb_figure_pen(const rb_figure *figure);
void rb_figure_set_colour(const rb_figure *figure, rb_colour colour);

typedef struct rb_text_style {
    double size;
    double anchor; /* the part of the text that is at x: 0 its start, 0.5 its middle, 1 its end */
    double room;   /* longer text is cut short; 0 for no limit */
    bool bold, faint;
    bool upright; /* it reads from the bottom up */
} rb_text_style;

/* Draws one line of any bytes, centred on y, and returns its length. */
double rb_figure_text(const rb_figure *figure, double x, double y, rb_text_style style,
                      const char *text);

#endif
