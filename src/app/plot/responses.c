#include "plot/responses.h"

#include "base/numbers.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    CURVES = 3,
    FINEST = 560, /* cells along a frequency axis */
    SMOOTHED = 60
};

#define ROOM_SECONDS 0.25
#define FLAT_DB 1.0
#define SAME_DB 0.2F

/* A room's response is a thicket of peaks, which says more once it is smoothed. */
static bool is_room(const rb_probe *probe)
{
    return (double)probe->taps > ROOM_SECONDS * probe->rate && probe->taps > 8192;
}

static size_t frequency_cells(const rb_probe *probe, double points)
{
    return is_room(probe) ? SMOOTHED : rb_min((size_t)(points * RB_PIXELS_PER_POINT), FINEST);
}

/* The narrowest round range of gains that holds nearly all of the values. */
static rb_legend gain_legend(const float *db, size_t count)
{
    const double ranges[] = {20, 30, 40, 60, 80};
    rb_legend legend;
    for (size_t r = 0; r < RB_COUNT(ranges); r++) {
        legend = rb_level_legend("Gain (dB)", db, count, ranges[r]);
        size_t below = 0;
        for (size_t i = 0; i < count; i++)
            below += db[i] < legend.axis.from;
        if (below <= count / 25)
            break;
    }
    return legend;
}

static void listen_along(rb_probe *probe, const double *point, const rb_plot_axis *axis,
                         size_t count, float *db)
{
    rb_probe_listen(probe, 0, point, true);
    rb_levels_along(axis, probe->spectrum.power, probe->spectrum.bins, probe->rate, count, db);
}

/* A panel of one colour needs a word, or it looks like a fault. */
static bool is_level(const float *db, size_t count)
{
    size_t i = 0;
    while (i < count && fabsf(db[i] - db[0]) < SAME_DB)
        i++;
    return i == count;
}

bool rb_draw_response(rb_panel panel, rb_probe *probe, const rb_journey *journey,
                      rowband_error *error)
{
    size_t columns = rb_probe_affordable(probe, journey->count);
    size_t rows = frequency_cells(probe, panel.height);
    float *db = calloc(columns * rows, sizeof *db);
    if (!db)
        return rb_fail_memory(error);
    panel.x = journey->axis;
    panel.y = rb_frequency_axis(probe->rate);
    for (size_t i = 0; i < columns; i++)
        listen_along(probe, rb_journey_point(journey, i, columns), &panel.y, rows, db + i * rows);
    const char *remark = is_room(probe) ? ", smoothed" : "";
    if (is_level(db, columns * rows))
        remark = ": flat";
    char title[64];
    snprintf(title, sizeof title, "Response over %s%s",
             journey->timed ? "time" : probe->axis[probe->swept].name, remark);
    panel.title = title;
    rb_legend legend = gain_legend(db, columns * rows);
    rb_panel_heat(&panel, db, columns, rows, &legend);
    rb_panel_colour_bar(&panel, &legend);
    rb_panel_frame(&panel);
    free(db);
    return true;
}

/* Where the mask wraps, position 1 is 0 again. */
static double curve_position(const rb_probe *probe, size_t curve)
{
    const rb_probe_axis *axis = &probe->axis[probe->swept];
    return (double)curve * (axis->turn > 0 && axis->high - axis->low >= axis->turn ? 0.25 : 0.5);
}

static bool same_curve(const float *a, const float *b, size_t count)
{
    size_t i = 0;
    while (i < count && fabsf(a[i] - b[i]) < SAME_DB)
        i++;
    return i == count;
}

void rb_draw_curves(rb_panel panel, rb_probe *probe)
{
    static const rb_colour colours[CURVES] = {RB_BLUE, RB_GREEN, RB_VERMILION};
    size_t curves = probe->columns > 1 ? CURVES : 1;
    size_t count = frequency_cells(probe, panel.width);
    float db[CURVES * FINEST];
    char title[64];
    snprintf(title, sizeof title, "Response%s%s%s",
             curves == 1       ? ""
             : probe->in_space ? " at three values of "
                               : " at three positions",
             curves > 1 && probe->in_space ? probe->axis[probe->swept].name : "",
             is_room(probe) ? ", smoothed" : "");
    panel.title = title;
    panel.x = rb_frequency_axis(probe->rate);
    double points[CURVES][RB_MAX_POINT_AXES];
    for (size_t i = 0; i < curves; i++) {
        rb_probe_sweep(probe, curve_position(probe, i), points[i]);
        listen_along(probe, points[i], &panel.x, count, db + i * count);
    }
    panel.y = gain_legend(db, curves * count).axis;
    panel.y.to += 0.06 * (panel.y.to - panel.y.from);
    rb_panel_grid(&panel);
    for (size_t i = 0; i < curves; i++) {
        if (i > 0 && same_curve(db, db + i * count, count))
            rb_panel_dashed_line(&panel, db + i * count, count, colours[i]);
        else
            rb_panel_line(&panel, db + i * count, count, colours[i]);
        char key[32];
        snprintf(key, sizeof key, "%s%.4g", probe->in_space ? "" : "p = ", points[i][probe->swept]);
        if (curves > 1)
            rb_panel_key(&panel, i, colours[i], key);
    }
    rb_panel_frame(&panel);
}

/* The top octave is left out, because a fractional delay rolls off there. */
static bool is_flat(rb_probe *probe, const double *point)
{
    rb_probe_listen(probe, 0, point, true);
    const float *power = probe->spectrum.power;
    for (size_t bin = 0; bin < probe->spectrum.bins / 2; bin++) {
        if (!(fabsf(rb_power_db(power[bin]) - rb_power_db(power[0])) < FLAT_DB))
            return false;
    }
    return true;
}

/* The group delay at 0 Hz. */
static double delay_ms(const rb_probe *probe, const double *point)
{
    float *taps = probe->spectrum.samples;
    rb_route_mask_at(probe->engine, probe->stage, (rb_route_view){0}, point, taps);
    double sum = 0;
    double moment = 0;
    for (size_t k = 0; k < probe->taps; k++) {
        sum += taps[k];
        moment += taps[k] * ((double)k - (double)probe->origin);
    }
    return sum != 0 ? 1000 * moment / sum / probe->rate : 0;
}

bool rb_draw_delay(rb_panel panel, rb_probe *probe, const rb_journey *journey)
{
    size_t count = rb_probe_affordable(probe, journey->count);
    for (size_t i = 0; i < count; i++) {
        if (!is_flat(probe, rb_journey_point(journey, i, count)))
            return false;
    }
    float delays[RB_JOURNEY_STEPS];
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        delays[i] = (float)delay_ms(probe, rb_journey_point(journey, i, count));
        low = fmin(low, delays[i]);
        high = fmax(high, delays[i]);
    }
    if (!(high - low > 1000 / probe->rate))
        return false;
    double margin = 0.06 * (high - low);
    char title[64];
    snprintf(title, sizeof title, "Delay over %s",
             journey->timed ? "time" : probe->axis[probe->swept].name);
    panel.title = title;
    panel.x = journey->axis;
    panel.y = (rb_plot_axis){"Delay (ms)", low - margin, high + margin, RB_SCALE_LINEAR};
    rb_panel_grid(&panel);
    rb_panel_line(&panel, delays, count, RB_BLUE);
    rb_panel_frame(&panel);
    return true;
}
