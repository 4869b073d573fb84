#include "measured/sets.h"

#include "base/numbers.h"
#include "measured/measuring.h"
#include "measured/sofa_file.h"

#include <check.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const layout layouts[LAYOUTS] = {{GRID, 1, 1, {7, 1, 1}, 0},      {GRID, 3, 1, {6, 1, 1}, 0},
                                 {GRID, 0, 1, {5, 1, 1}, 0},      {GRID, 3, 1, {5, 1, 1}, 1},
                                 {GRID, 1, 2, {4, 3, 1}, 0},      {GRID, 3, 2, {5, 4, 1}, 0},
                                 {GRID, 1, 3, {3, 2, 4}, 0},      {GRID, 3, 3, {4, 3, 4}, 0},
                                 {SCATTERED, 1, 2, {9, 1, 1}, 0}, {SCATTERED, 1, 2, {3, 1, 1}, 0},
                                 {SCATTERED, 1, 3, {8, 1, 1}, 0}, {SCATTERED, 0, 2, {7, 1, 1}, 0},
                                 {SPHERE, 1, 5, {10, 1, 1}, 360}, {SPHERE, 1, 5, {7, 1, 1}, 140},
                                 {RING, 3, 5, {9, 1, 1}, 360},    {RING, 1, 5, {6, 1, 1}, 150}};

const char *set_axis(const set *s, size_t axis)
{
    static const char *const names[] = {"x",         "y",   "z",     "azimuth",
                                        "elevation", "yaw", "pitch", "roll"};
    return names[axis + (is_head(s) ? 3 : 0)];
}

static void place_points(set *s, random_source *random)
{
    const layout *l = &s->layout;
    for (size_t k = 0; k < 3; k++)
        for (size_t i = 0; i < l->counts[k]; i++)
            s->marks[k][i] = ((double)i + random_between(random, 0.1, 0.9)) / (double)l->counts[k];
    for (size_t i = 0; i < s->count; i++) {
        size_t rest = (i * 11 + 3) % s->count; /* in no order */
        for (size_t k = 0; k < 3; rest /= l->counts[k++]) {
            s->crossing[i][k] = rest % l->counts[k];
            double along =
                l->kind == GRID ? s->marks[k][s->crossing[i][k]] : random_between(random, 0, 1);
            s->points[i][k] = k < l->axes ? along : 0;
        }
        if (l->kind < SPHERE)
            continue;
        double angles[5] = {(s->marks[0][s->crossing[i][0]] - 0.5) * l->span,
                            l->kind == RING ? 0 : random_between(random, -70, 70), 0, 0, 0};
        heard_direction(angles, s->points[i]);
        memcpy(s->angles[i], (double[]){angles[0], angles[1], 1}, sizeof s->angles[i]);
    }
}

set *make_set(const layout *l, size_t taps, random_source *random)
{
    size_t count = l->counts[0] * l->counts[1] * l->counts[2];
    set *s = calloc(1, sizeof *s + 2 * count * taps * sizeof(double));
    s->layout = *l;
    s->count = count;
    s->taps = taps;
    place_points(s, random);
    for (size_t i = 0; i < 2 * count * taps; i++)
        s->values[i] = random_between(random, -1, 1);
    return s;
}

void save_places(const char *path, const double *values, size_t rows, size_t columns)
{
    FILE *file = fopen(path, "w");
    for (size_t row = 0; row < rows; row++)
        for (size_t column = 0; column < columns; column++)
            fprintf(file, "%.17g%c", values[3 * row + column], column + 1 < columns ? ',' : '\n');
    fclose(file);
}

void set_key(rowband_preset *preset, const char *key, const char *value)
{
    rowband_error error;
    ck_assert_msg(rowband_preset_set(preset, key, value, &error) == ROWBAND_OK, "%s",
                  error.message);
}

static rowband_preset *head_preset(const set *s)
{
    static const char text[] = "rowband: 1\nmask: {sofa: set.sofa, align: false}\n";
    save_head("set.sofa", SET_RATE, s->count, s->angles[0], s->taps, s->values);
    return rowband_preset_parse(text, strlen(text), NULL, NULL);
}

static rowband_preset *place_preset(const set *s)
{
    size_t count = 2 * s->count * s->taps;
    float *values = malloc(count * sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = (float)s->values[i];
    rowband_preset *preset = rowband_preset_from_bank(values, s->taps, s->count, 2, NULL);
    free(values);
    save_places("at.csv", s->points[0], s->count, s->layout.axes);
    set_key(preset, "mask.at", "at.csv");
    if (s->layout.span == 1)
        set_key(preset, "mask.edge", "wrap");
    return preset;
}

rowband_preset *set_preset(const set *s)
{
    static const char *const orders[] = {"nearest", "linear", "", "cubic"};
    rowband_preset *preset = is_head(s) ? head_preset(s) : place_preset(s);
    set_key(preset, "mask.interpolation", orders[s->layout.order]);
    return preset;
}

static void weigh_on_rulers(const set *s, const double *point, double *weights)
{
    const layout *l = &s->layout;
    double along[3][MOST_POINTS] = {{1}, {1}, {1}}, count = (double)l->counts[0];
    double span = s->marks[0][l->counts[0] - 1] - s->marks[0][0];
    double turn = l->span == 1 ? span * count / (count - 1) : l->span == 360;
    for (size_t k = 0; k < (l->kind == RING ? 1 : l->axes); k++)
        line_weights(s->marks[k], l->counts[k], l->order, turn, point[k], along[k]);
    for (size_t i = 0; i < s->count; i++)
        weights[i] =
            along[0][s->crossing[i][0]] * along[1][s->crossing[i][1]] * along[2][s->crossing[i][2]];
}

void set_weights(const set *s, const double *axes, double *weights)
{
    const layout *l = &s->layout;
    double point[3] = {0};
    if (l->kind >= SPHERE)
        heard_direction(axes, point);
    else
        memcpy(point, axes, l->axes * sizeof *point);
    if (l->kind == RING) {
        double middle = (s->marks[0][0] + s->marks[0][s->count - 1]) / 2;
        double along = atan2(point[1], point[0]) / DEGREE / l->span + 0.5;
        point[0] = middle + remainder(along - middle, 360 / l->span);
    }
    if (l->kind == GRID || l->kind == RING)
        weigh_on_rulers(s, point, weights);
    else
        scattered_weights(s->points[0], s->count, rb_min(l->axes, 3), l->kind == SPHERE, point,
                          weights);
    size_t most = 0;
    for (size_t i = 0; i < s->count; i++)
        most = weights[i] > weights[most] ? i : most;
    for (size_t i = 0; l->order == 0 && i < s->count; i++)
        weights[i] = i == most;
}
