#include "plot/figure.h"

#include "base/numbers.h"
#include "output/output_file.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef enum format {
    PNG,
    SVG,
    PDF,
    UNKNOWN
} format;

struct rb_figure {
    format format;
    rb_output_file *file;
    cairo_surface_t *surface;
    cairo_t *pen;
    rowband_error write_error; /* cairo keeps only the fact that a write failed */
};

static format format_of(const char *path)
{
    static const char *const extensions[] = {[PNG] = ".png", [SVG] = ".svg", [PDF] = ".pdf"};
    const char *dot = strrchr(path, '.');
    for (format each = PNG; dot && each < UNKNOWN; each++) {
        if (strcasecmp(dot, extensions[each]) == 0)
            return each;
    }
    return UNKNOWN;
}

bool rb_figure_check_path(const char *path, rowband_error *error)
{
    return format_of(path) != UNKNOWN ||
           rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                   "cannot plot to '%s': the name must end in .png, .svg or .pdf", path);
}

static cairo_status_t write_bytes(void *closure, const unsigned char *bytes, unsigned int size)
{
    rb_figure *figure = closure;
    bool good = figure->write_error.status == ROWBAND_OK &&
                rb_output_file_write(figure->file, bytes, size, &figure->write_error);
    return good ? CAIRO_STATUS_SUCCESS : CAIRO_STATUS_WRITE_ERROR;
}

static cairo_surface_t *new_surface(rb_figure *figure, double width, double height)
{
    if (figure->format == SVG)
        return cairo_svg_surface_create_for_stream(write_bytes, figure, width, height);
    if (figure->format == PDF)
        return cairo_pdf_surface_create_for_stream(write_bytes, figure, width, height);
    cairo_surface_t *surface =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)(width * RB_PIXELS_PER_POINT),
                                   (int)(height * RB_PIXELS_PER_POINT));
    cairo_surface_set_device_scale(surface, RB_PIXELS_PER_POINT, RB_PIXELS_PER_POINT);
    return surface;
}

rb_figure *rb_figure_new(const char *path, double width, double height, rowband_error *error)
{
    if (!rb_figure_check_path(path, error))
        return NULL;
    rb_figure *figure = calloc(1, sizeof *figure);
    if (!figure) {
        rb_fail_memory(error);
        return NULL;
    }
    figure->format = format_of(path);
    figure->file = rb_output_file_open(path, error);
    if (!figure->file) {
        free(figure);
        return NULL;
    }
    figure->surface = new_surface(figure, width, height);
    figure->pen = cairo_create(figure->surface);

    /* The picture must not depend on the desktop's settings for text. */
    cairo_font_options_t *font = cairo_font_options_create();
    cairo_font_options_set_antialias(font, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_style(font, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(font, CAIRO_HINT_METRICS_OFF);
    cairo_set_font_options(figure->pen, font);
    cairo_font_options_destroy(font);

    rb_figure_set_colour(figure, RB_PAPER);
    cairo_paint(figure->pen);
    return figure;
}

bool rb_figure_save(rb_figure *figure, rowband_error *error)
{
    cairo_status_t status = cairo_status(figure->pen);
    if (status == CAIRO_STATUS_SUCCESS && figure->format == PNG)
        status = cairo_surface_write_to_png_stream(figure->surface, write_bytes, figure);
    cairo_surface_finish(figure->surface);
    if (status == CAIRO_STATUS_SUCCESS)
        status = cairo_surface_status(figure->surface);
    if (figure->write_error.status != ROWBAND_OK)
        return rb_fail(error, figure->write_error.status, "%s", figure->write_error.message);
    if (status != CAIRO_STATUS_SUCCESS)
        return rb_fail(error, ROWBAND_ERROR_FILE, "cannot draw the plot: %s",
                       cairo_status_to_string(status));
    return rb_output_file_commit(figure->file, error);
}

void rb_figure_free(rb_figure *figure)
{
    if (!figure)
        return;
    cairo_destroy(figure->pen);
    cairo_surface_destroy(figure->surface);
    rb_output_file_free(figure->file);
    free(figure);
}

cairo_t *rb_figure_pen(const rb_figure *figure)
{
    return figure->pen;
}

void rb_figure_set_colour(const rb_figure *figure, rb_colour colour)
{
    cairo_set_source_rgb(figure->pen, (colour >> 16 & 255) / 255.0, (colour >> 8 & 255) / 255.0,
                         (colour & 255) / 255.0);
}

static double length_of(cairo_t *pen, const char *text)
{
    cairo_text_extents_t extents;
    cairo_text_extents(pen, text, &extents);
    return extents.x_advance;
}

#define ELLIPSIS "…"

/* `line` has room for an ellipsis after its end. */
static void shorten(cairo_t *pen, char *line, double room)
{
    for (size_t end = strlen(line); end > 0 && length_of(pen, line) > room;) {
        do
            end--;
        while (end > 0 && (line[end] & 0xc0) == 0x80);
        memcpy(line + end, ELLIPSIS, sizeof ELLIPSIS);
    }
}

/* One line that cairo accepts. It refuses U+FFFE and its like along with broken UTF-8, and would
 * then draw nothing more on the page. */
static void make_drawable(char *line)
{
    rb_make_printable(line);
    for (char *at = line; *at; at++) {
        if (*at == '\n')
            *at = ' ';
        bool wide = (*at & 0xf8) == 0xf0;
        bool special = strncmp(at, "\xef\xbf", 2) == 0 || strncmp(at, "\xef\xb7", 2) == 0 ||
                       (wide && (at[1] & 0x0f) == 0x0f && (at[2] & 0xff) == 0xbf);
        if (special)
            memset(at, '?', wide ? 4 : 3);
    }
}

double rb_figure_text(const rb_figure *figure, double x, double y, rb_text_style style,
                      const char *text)
{
    char line[400 + sizeof ELLIPSIS];
    snprintf(line, sizeof line - sizeof ELLIPSIS, "%s", text);
    make_drawable(line);

    cairo_t *pen = figure->pen;
    cairo_save(pen);
    cairo_select_font_face(pen, "sans-serif", CAIRO_FONT_SLANT_NORMAL,
                           style.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(pen, style.size);
    if (style.room > 0)
        shorten(pen, line, style.room);
    double length = length_of(pen, line);
    cairo_translate(pen, x, y);
    if (style.upright)
        cairo_rotate(pen, -RB_PI / 2);
    rb_figure_set_colour(figure, style.faint ? RB_FAINT_INK : RB_INK);
    cairo_move_to(pen, -style.anchor * length, 0.36 * style.size);
    cairo_show_text(pen, line);
    cairo_new_path(pen);
    cairo_restore(pen);
    return length;
}
