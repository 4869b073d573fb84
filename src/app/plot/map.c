/* The map shows two axes. Round a head they are the direction that a source is heard from, however
 * the head is turned. Where only one varies, the path is spread out over time. */
#include "plot/map.h"

#include "base/numbers.h"
#include "mask/geometry/directions.h"

#include <string.h>

#define MEASURED_COLOUR 0x8c8c8cU
#define HEIGHT 2       /* the axis z */
#define MOST_RULES 120 /* more would fill the box */

typedef struct map {
    const rb_probe *probe;
    bool round_a_head;
    size_t shown[2]; /* axes */
    double low[RB_MAX_POINT_AXES], high[RB_MAX_POINT_AXES];
} map;

/* Where a point is on the map, along each axis of the mask. */
static void locate(const map *self, const double *point, double *place)
{
    const rb_probe *probe = self->probe;
    for (size_t i = 0; i < probe->mask_axes; i++) {
        const rb_probe_axis *axis = &probe->axis[i];
        place[i] = rb_clamp(point[i], -1e15, 1e15);
        if (axis->turn > 0 && (place[i] < axis->low || place[i] > axis->high))
            place[i] -= axis->turn * floor((place[i] - axis->low) / axis->turn);
    }
    if (!self->round_a_head)
        return;
    rb_point heard = rb_heard_direction(place[RB_AZIMUTH] - place[RB_YAW], place[RB_ELEVATION],
                                        place[RB_PITCH], place[RB_ROLL]);
    memset(place, 0, probe->mask_axes * sizeof *place);
    place[RB_AZIMUTH] = remainder(rb_azimuth_of(heard), 360);
    place[RB_ELEVATION] = rb_elevation_of(heard);
}

static bool locate_measured(const map *self, size_t column, double *place)
{
    double point[RB_MAX_POINT_AXES];
    if (!rb_point_of_column(self->probe->engine, self->probe->stage, column, point))
        return false;
    locate(self, point, place);
    return true;
}

/* A mask that waits for a hand has no path, and is shown where it starts. */
static void locate_step(const map *self, const rb_journey *journey, size_t step, double *place)
{
    double point[RB_MAX_POINT_AXES];
    for (size_t i = 0; i < self->probe->mask_axes; i++)
        point[i] = journey->timed ? journey->points[step][i] : self->probe->axis[i].start;
    locate(self, point, place);
}

static void widen(map *self, const double *place)
{
    for (size_t i = 0; i < self->probe->mask_axes; i++) {
        self->low[i] = fmin(self->low[i], place[i]);
        self->high[i] = fmax(self->high[i], place[i]);
    }
}

/* Finds the extents, and the first two axes that have one. Returns how many have. */
static size_t survey(map *self, const rb_journey *journey, bool measured)
{
    const rb_probe *probe = self->probe;
    double place[RB_MAX_POINT_AXES];
    for (size_t i = 0; i < probe->mask_axes; i++) {
        self->low[i] = measured ? INFINITY : probe->axis[i].low;
        self->high[i] = measured ? -INFINITY : probe->axis[i].high;
    }
    for (size_t column = 0; locate_measured(self, column, place); column++)
        widen(self, place);
    double size = 0;
    for (size_t step = 0; step < journey->count; step++) {
        locate_step(self, journey, step, place);
        widen(self, place);
    }
    for (size_t i = 0; i < probe->mask_axes; i++)
        size = fmax(size, self->high[i] - self->low[i]);
    size_t varying = 0;
    for (size_t i = 0; i < probe->mask_axes; i++)
        if (self->high[i] - self->low[i] > 1e-6 * size && varying++ < 2)
            self->shown[varying - 1] = i;
    return varying;
}

/* Angles grow to the left, as the listener has them. */
static rb_plot_axis axis_of(const map *self, size_t side, char label[RB_LABEL_SIZE])
{
    size_t i = self->shown[side];
    const rb_probe_axis *axis = &self->probe->axis[i];
    double margin = self->high[i] > self->low[i] ? 0.05 * (self->high[i] - self->low[i]) : 1;
    double low = self->low[i] - margin, high = self->high[i] + margin;
    bool leftward =
        side == 0 && (strcmp(axis->name, "azimuth") == 0 || strcmp(axis->name, "yaw") == 0);
    return (rb_plot_axis){rb_label_of(axis, label), leftward ? high : low, leftward ? low : high,
                          RB_SCALE_LINEAR};
}

static void draw_measured(const rb_panel *panel, const map *self, bool is_line)
{
    size_t count = self->probe->columns;
    double radius = rb_clamp(30 / sqrt((double)count), 0.45, 1.8), place[RB_MAX_POINT_AXES];
    for (size_t column = 0; locate_measured(self, column, place); column++) {
        double x = place[self->shown[0]];
        double top = rb_axis_value(&panel->y, count > MOST_RULES ? 0.04 : 1);
        if (is_line)
            rb_panel_stroke(panel, (double[]){x, panel->y.from}, (double[]){x, top}, 0.4,
                            MEASURED_COLOUR);
        else
            rb_panel_dot(panel, (double[]){x, place[self->shown[1]]}, radius, MEASURED_COLOUR);
    }
}

/* The pen is lifted where the path goes round the back. */
static void draw_path(const rb_panel *panel, const map *self, const rb_journey *journey,
                      bool is_line)
{
    double turn = self->round_a_head && self->shown[0] == RB_AZIMUTH
                      ? 360
                      : self->probe->axis[self->shown[0]].turn;
    double place[RB_MAX_POINT_AXES], start[2], last[2];
    for (size_t step = 0; step < journey->count; step++) {
        locate_step(self, journey, step, place);
        double time = rb_axis_value(&panel->y, ((double)step + 0.5) / (double)journey->count);
        const double at[2] = {place[self->shown[0]], is_line ? time : place[self->shown[1]]};
        if (step == 0)
            memcpy(start, at, sizeof at);
        else if (turn == 0 || fabs(at[0] - last[0]) < turn / 2)
            rb_panel_stroke(panel, last, at, 1.1, RB_BLUE);
        memcpy(last, at, sizeof at);
    }
    if (!is_line)
        rb_panel_dot(panel, start, 2.6, RB_VERMILION);
}

bool rb_map_has_height(const rb_probe *probe)
{
    size_t extents = 0;
    for (size_t i = 0; i < probe->mask_axes; i++)
        extents += probe->axis[i].high > probe->axis[i].low;
    return probe->in_space && probe->mask_axes == HEIGHT + 1 && extents == HEIGHT + 1;
}

void rb_draw_map(rb_panel panel, const rb_probe *probe, const rb_journey *journey, bool from_side)
{
    map self = {.probe = probe,
                .round_a_head =
                    probe->mask_axes == RB_HEAD_AXES && strcmp(probe->axis->name, "azimuth") == 0};
    double place[RB_MAX_POINT_AXES];
    bool measured = locate_measured(&self, 0, place);
    size_t varying = survey(&self, journey, measured);
    bool is_line = varying < 2 && !from_side;
    if (from_side)
        self.shown[1] = HEIGHT;
    char labels[2][RB_LABEL_SIZE];
    panel.title = self.round_a_head ? "Directions, as the head hears them"
                  : from_side       ? "Path, seen from the side"
                  : varying > 2     ? "Path, seen from above"
                                    : "Path";
    panel.x = axis_of(&self, 0, labels[0]);
    panel.y = !is_line         ? axis_of(&self, 1, labels[1])
              : journey->timed ? journey->axis
                               : rb_time_axis(1);
    if (!measured)
        rb_panel_grid(&panel);
    draw_measured(&panel, &self, is_line);
    draw_path(&panel, &self, journey, is_line);
    size_t slot = 0;
    if (measured)
        (is_line ? rb_panel_key : rb_panel_dot_key)(&panel, slot++, MEASURED_COLOUR, "measured");
    if (journey->timed || is_line)
        rb_panel_key(&panel, slot++, RB_BLUE, "path");
    if (!is_line)
        rb_panel_dot_key(&panel, slot, RB_VERMILION, "start");
    rb_panel_frame(&panel);
}
