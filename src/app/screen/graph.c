#include "screen/graph.h"

#include "base/numbers.h"

#include <stdio.h>

#define MARGIN 4
#define TOP_DB 18.0
#define RANGE_DB 84.0 /* 7 dB a row at 80 x 24 */
#define LABEL_STEP_DB 20

typedef struct graph {
    int top, rows, width;
    double low, high, nyquist; /* Hz */
} graph;

static double frequency_at(const graph *g, double column)
{
    return g->low * pow(g->high / g->low, column / g->width);
}

/* The mean power between two columns, which may be fractions. */
static double mean_power(const graph *g, const double *powers, double left, double right)
{
    double bins_a_hertz = (RB_ANALYSIS_BINS - 1) / g->nyquist;
    double from = frequency_at(g, left) * bins_a_hertz;
    double to = frequency_at(g, right) * bins_a_hertz;
    if (to - from < 1) {
        double middle = (from + to) / 2;
        size_t below = rb_min((size_t)middle, RB_ANALYSIS_BINS - 2);
        return powers[below] + (middle - (double)below) * (powers[below + 1] - powers[below]);
    }
    size_t first = (size_t)lround(from);
    size_t end = rb_min((size_t)lround(to), RB_ANALYSIS_BINS);
    double sum = 0;
    for (size_t k = first; k < end; k++)
        sum += powers[k];
    return sum / (double)rb_max(1, end - first);
}

/* In rows, from the top of the graph. */
static double depth_of(const graph *g, double power)
{
    return rb_clamp((TOP_DB - 10 * log10(power + 1e-30)) / RANGE_DB, 0, 2) * g->rows;
}

void rb_draw_column_cell(int row, int column, rb_style style, double share)
{
    int eighths = (int)lround(8 * rb_clamp(share, 0, 1));
    if (eighths > 0)
        rb_put_glyph(row, column, style, (wchar_t)(0x2580 + eighths), eighths > 4 ? ':' : '.');
}

/* Each bar is the power within its column, so pink noise is level and a tone reads true. */
static double bar_depth(const graph *g, const double *spectrum, int x)
{
    const double window_bins = 1.5; /* over which the Hann window spreads a tone */
    double bins =
        (frequency_at(g, x + 1) - frequency_at(g, x)) * (RB_ANALYSIS_BINS - 1) / g->nyquist;
    return depth_of(g, mean_power(g, spectrum, x, x + 1) * bins / window_bins);
}

static void draw_spectrum(const graph *g, const double *spectrum)
{
    for (int x = 0; x < g->width; x++) {
        double depth = bar_depth(g, spectrum, x);
        for (int y = 0; y < g->rows; y++)
            rb_draw_column_cell(g->top + y, MARGIN + x, RB_STYLE_SOUND, y + 1 - depth);
    }
}

/* A Braille cell has two columns of four dots. Within a bar it is drawn in reverse, so as to leave
 * no hole. */
static void draw_response(const graph *g, const rb_analysis *analysis, rb_style style)
{
    static const int dots[2][4] = {{0x01, 0x02, 0x04, 0x40}, {0x08, 0x10, 0x20, 0x80}};
    int previous = -1;
    for (int x = 0; x < g->width; x++) {
        int from[2];
        int to[2];
        for (int half = 0; half < 2; half++) {
            double left = x + half / 2.0;
            int dot = (int)(4 * depth_of(g, mean_power(g, analysis->response, left, left + 0.5)));
            bool joined = previous >= 0;
            from[half] = joined && previous < dot ? previous + 1 : dot;
            to[half] = joined && previous > dot ? previous - 1 : dot;
            previous = dot;
        }
        double bar = bar_depth(g, analysis->spectrum, x);
        for (int y = 0; y < g->rows; y++) {
            int cell = 0;
            for (int i = 0; i < 8; i++)
                if (4 * y + i % 4 >= from[i / 4] && 4 * y + i % 4 <= to[i / 4])
                    cell |= dots[i / 4][i % 4];
            if (cell)
                rb_put_glyph(g->top + y, MARGIN + x, y + 0.5 > bar ? RB_STYLE_IN_SOUND : style,
                             (wchar_t)(0x2800 + cell), '*');
        }
    }
}

static void draw_axes(const graph *g)
{
    rb_put(g->top, 0, RB_STYLE_FAINT, " dB");
    for (int db = 0; db > TOP_DB - RANGE_DB; db -= LABEL_STEP_DB)
        rb_put(g->top + (int)depth_of(g, pow(10, db / 10.0)), 0, RB_STYLE_FAINT, "%3d", db);

    static const int steps[] = {1, 2, 5};
    int free_from = rb_put(g->top + g->rows, 0, RB_STYLE_FAINT, " Hz") + 1;
    for (int decade = 1; decade <= 10000; decade *= 10) {
        for (size_t i = 0; i < RB_COUNT(steps); i++) {
            int hertz = steps[i] * decade;
            char label[16];
            int length = hertz < 1000 ? snprintf(label, sizeof label, "%d", hertz)
                                      : snprintf(label, sizeof label, "%dk", hertz / 1000);
            double x = g->width * log(hertz / g->low) / log(g->high / g->low);
            int column = MARGIN + (int)fmin(floor(x) - (length > 2), g->width - length);
            if (hertz <= g->high && column >= free_from)
                free_from = rb_put(g->top + g->rows, column, RB_STYLE_FAINT, "%s", label) + 1;
        }
    }
}

void rb_draw_graph(const rb_analysis *analysis, const rb_player *player, int top, int rows,
                   int columns)
{
    double rate = rb_player_format(player)->rate;
    double high = fmin(20000, rate / 2);
    graph g = {top, rows - 1, columns - MARGIN - 1, fmin(30, high / 100), high, rate / 2};
    draw_axes(&g);
    draw_spectrum(&g, analysis->spectrum);
    draw_response(&g, analysis,
                  rb_player_state_of(player)->bypass ? RB_STYLE_FAINT : RB_STYLE_MASK);
}
