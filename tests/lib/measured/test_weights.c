/* Lines, grids, scattered points and spheres against the definition: their weights, and then the
 * engine's sound as it moves through them. */
#include "base/numbers.h"
#include "measured/definition.h"
#include "measured/measuring.h"
#include "measured/sofa_file.h"
#include "support/command.h"
#include "support/random.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    RATE = 8000,
    TAPS = 150,
    FRAMES = 1200
};

typedef enum kind {
    GRID,
    SCATTERED,
    SPHERE,
    RING
} kind;

typedef struct layout {
    kind kind;
    int order;
    size_t axes;
    size_t counts[3]; /* along each axis of a grid; else the first is all */
    double span;      /* of a head's azimuths, in degrees; for a line, 1 if it wraps */
} layout;

static const layout layouts[] = {{GRID, 1, 1, {7, 1, 1}, 0},      {GRID, 3, 1, {6, 1, 1}, 0},
                                 {GRID, 0, 1, {5, 1, 1}, 0},      {GRID, 3, 1, {5, 1, 1}, 1},
                                 {GRID, 1, 2, {4, 3, 1}, 0},      {GRID, 3, 2, {5, 4, 1}, 0},
                                 {GRID, 1, 3, {3, 2, 4}, 0},      {GRID, 3, 3, {4, 3, 4}, 0},
                                 {SCATTERED, 1, 2, {9, 1, 1}, 0}, {SCATTERED, 1, 2, {3, 1, 1}, 0},
                                 {SCATTERED, 1, 3, {8, 1, 1}, 0}, {SCATTERED, 0, 2, {7, 1, 1}, 0},
                                 {SPHERE, 1, 5, {10, 1, 1}, 360}, {SPHERE, 1, 5, {7, 1, 1}, 140},
                                 {RING, 3, 5, {9, 1, 1}, 360},    {RING, 1, 5, {6, 1, 1}, 150}};

typedef struct set {
    layout layout;
    size_t count;
    double marks[3][MOST_POINTS];
    size_t crossing[MOST_POINTS][3];
    double points[MOST_POINTS][3], angles[MOST_POINTS][3];
    double taps[MOST_POINTS][2][TAPS];
    char mask[200];
} set;

static const char *const place_axes[] = {"x", "y", "z"};
static const char *const head_axes[] = {"azimuth", "elevation", "yaw", "pitch", "roll"};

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

static void save_table(const char *path, const double *values, size_t rows, size_t columns,
                       size_t row_step, size_t column_step)
{
    FILE *file = fopen(path, "w");
    for (size_t row = 0; row < rows; row++)
        for (size_t column = 0; column < columns; column++)
            fprintf(file, "%.17g%c", values[row * row_step + column * column_step],
                    column + 1 < columns ? ',' : '\n');
    fclose(file);
}

static set *make_set(int index, random_source *random)
{
    static const char *const orders[] = {"nearest", "linear", "", "cubic"};
    set *s = calloc(1, sizeof *s);
    const layout *l = &layouts[index];
    s->layout = *l;
    s->count = l->counts[0] * l->counts[1] * l->counts[2];
    place_points(s, random);
    for (size_t i = 0; i < s->count; i++)
        for (size_t k = 0; k < TAPS; k++)
            s->taps[i][0][k] = s->taps[i][1][k] = random_between(random, -1, 1);
    if (l->kind >= SPHERE) {
        save_head("set.sofa", RATE, s->count, s->angles[0], TAPS, s->taps[0][0]);
    } else {
        save_table("taps.csv", s->taps[0][0], TAPS, s->count, 1, (size_t)2 * TAPS);
        save_table("at.csv", s->points[0], s->count, l->axes, 3, 1);
    }
    snprintf(s->mask, sizeof s->mask, "mask: {%s, align: false, interpolation: %s%s}",
             l->kind >= SPHERE ? "sofa: set.sofa" : "matrix: taps.csv, at: at.csv",
             orders[l->order], l->span == 1 ? ", edge: wrap" : "");
    return s;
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

static void true_mask(const set *s, const double *axes, double *taps)
{
    const layout *l = &s->layout;
    double point[3] = {0}, weights[MOST_POINTS];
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
    memset(taps, 0, TAPS * sizeof *taps);
    for (size_t i = 0; i < s->count; i++)
        for (size_t k = 0; k < TAPS; k++)
            taps[k] += (l->order == 0 ? i == most : weights[i]) * s->taps[i][0][k];
}

START_TEST(the_mask_at_any_point_is_the_definitions)
{
    random_source random = {(uint64_t)_i + 100};
    set *s = make_set(_i, &random);
    rb_design *design = design_measured(s->mask, RATE, 1);
    for (size_t trial = 0; trial < 150; trial++) {
        double point[5] = {0}, truth[TAPS], reach = trial % 10 ? 0.2 : 30;
        for (size_t k = 0; k < s->layout.axes; k++)
            point[k] = s->layout.kind >= SPHERE ? random_between(&random, -400, 400)
                                                : random_between(&random, -reach, 1 + reach);
        true_mask(s, point, truth);
        ck_assert_double_lt(mask_error_db(design, 0, point, TAPS, truth), -110);
    }
    for (size_t i = 0; i < s->count; i++) {
        const double *own = s->layout.kind >= SPHERE ? s->angles[i] : s->points[i];
        double point[5] = {own[0], own[1], s->layout.kind >= SPHERE ? 0 : own[2]};
        ck_assert_double_lt(mask_error_db(design, 0, point, TAPS, s->taps[i][0]), -120);
    }
    rb_design_release(design);
    free(s);
}
END_TEST

/* Each axis swings at its own rate, past the ends of the set. Live ones also jump, and dither. */
static void write_motions(const set *s, bool live, random_source *random, double (*path)[FRAMES],
                          char *text)
{
    bool is_head = s->layout.kind >= SPHERE;
    text += sprintf(text, "\nmotion:");
    for (size_t k = 0; k < s->layout.axes; k++) {
        double low = is_head ? random_between(random, -80, -10) : -0.1,
               high = is_head ? -1.1 * low : 1.1;
        double rate = random_between(random, 2, 9);
        text += sprintf(text, "\n  %s: ", (is_head ? head_axes : place_axes)[k]);
        text += live ? sprintf(text, "{control: 0}")
                     : sprintf(text, "{lfo: sine, rate: %.17g, range: [%.17g, %.17g]}", rate, low,
                               high);
        for (size_t n = 0; n < FRAMES; n++) {
            double share = 0.5 - 0.5 * cos(2 * RB_PI * rate * (double)n / RATE);
            share = !live || n < 500 ? share
                    : n / 50 == 16   ? random_between(random, 0, 1)
                                     : 1 - share;
            path[k][n] = low + (high - low) * share;
        }
    }
}

static double sound_error_db(const set *s, bool comb, double (*path)[FRAMES], const float *x,
                             const float *y)
{
    static double truth[FRAMES + TAPS], got[FRAMES];
    memset(truth, 0, sizeof truth);
    for (size_t n = 0; n < FRAMES; n++) {
        double taps[TAPS];
        true_mask(s, (double[]){path[0][n], path[1][n], path[2][n], path[3][n], path[4][n]}, taps);
        for (size_t k = 0; k < TAPS; k++) {
            if (!comb)
                truth[n + k] += taps[k] * x[n];
            else if (k <= n)
                truth[n] += taps[k] * x[n - k];
        }
        got[n] = y[s->layout.kind >= SPHERE ? 2 * n : n];
    }
    return error_db(got, truth, FRAMES);
}

START_TEST(the_engine_follows_the_definition)
{
    bool comb = _i & 1, live = _i & 2;
    random_source random = {(uint64_t)_i + 200};
    set *s = make_set(_i / 4, &random);
    static double path[5][FRAMES];
    static float x[FRAMES], y[2 * FRAMES];
    char text[1500];
    write_motions(s, live, &random, path,
                  text + sprintf(text, "form: %s\n%s", comb ? "comb" : "conv", s->mask));
    rowband_engine *engine = engine_measured(text, RATE, 1, (size_t)32 << random_below(&random, 3));
    random_fill(&random, x, FRAMES);
    for (size_t at = 0, count; at < FRAMES; at += count) {
        count = rb_min(1 + random_below(&random, 200), FRAMES - at);
        for (size_t k = 0; live && k < s->layout.axes; k++)
            rowband_axis_feed(engine, (s->layout.kind >= SPHERE ? head_axes : place_axes)[k],
                              path[k] + at);
        rowband_engine_process(engine, x + at, y + at * rowband_engine_output_channels(engine),
                               count);
    }
    ck_assert_double_lt(sound_error_db(s, comb, path, x, y), -90);
    rowband_engine_free(engine);
    free(s);
}
END_TEST

/* With as many taps as columns and 1 on the diagonal, a mask is its weights. */
static rb_design *design_identity(size_t count, const char *keys, const char *motion)
{
    static double identity[MOST_POINTS][MOST_POINTS];
    for (size_t i = 0; i < count; i++)
        identity[i][i] = 1;
    save_table("taps.csv", identity[0], count, count, MOST_POINTS, 1);
    char text[500];
    snprintf(text, sizeof text, "mask: {matrix: taps.csv, %s}\n%s", keys, motion);
    return design_measured(text, RATE, 1);
}

/* Every cube's corners lie on one sphere, where Delaunay's tetrahedra are not unique. */
START_TEST(a_grid_with_a_point_missing_is_continuous)
{
    double points[27][3], weights[26], before[26];
    for (size_t i = 0; i < 27; i++)
        for (size_t k = 0, rest = i == 13 ? 26 : i; k < 3; k++, rest /= 3)
            points[i][k] = 0.1 * (double)(rest % 3);
    save_table("at.csv", points[0], 26, 3, 3, 1);
    rb_design *design = design_identity(26, "at: at.csv", "");
    for (size_t n = 0; n < 4000; n++) {
        double t = (double)n / 500, point[3] = {0.1 + 0.12 * sin(2 * t),
                                                0.1 + 0.12 * sin(3 * t + 1), 0.1 + 0.12 * cos(t)};
        mask_at(design, 0, point, 26, weights);
        double miss[3] = {0}, step = 0;
        for (size_t i = 0; i < 26; i++) {
            step = fmax(step, n ? fabs(weights[i] - before[i]) : 0);
            for (size_t k = 0; k < 3; k++)
                miss[k] += weights[i] * (points[i][k] - rb_clamp(point[k], 0, 0.2));
        }
        if (step > 0.03 || fabs(miss[0]) + fabs(miss[1]) + fabs(miss[2]) > 1e-6)
            ck_abort_msg("at step %zu the weights jump by %g, or miss by %g", n, step, miss[0]);
        memcpy(before, weights, sizeof before);
    }
    rb_design_release(design);
}
END_TEST

START_TEST(flat_sets_take_the_nearest_point_of_their_line_or_plane)
{
    static const struct {
        const char *at, *motion;
        double point[3], weights[3];
    } cases[] = {
        {"at: [[0, 0], [1, 1], [3, 3]]", "", {3, 1}, {0, 0.5, 0.5}},
        {"at: [[0, 0], [1, 1], [3, 3]]", "motion: {x: 0}", {2.5, 0}, {0, 0.25, 0.75}},
        {"at: [[1, 0, 0], [0, 1, 0], [0, 0, 1]]", "", {1.5, 1.3, 1.2}, {0.5, 0.3, 0.2}},
        {"at: [[0, 0], [4, 1], [0, 3]]", "motion: {lfo: saw, rate: 1}", {2.25}, {0, 0.75, 0.25}}};
    rb_design *design = design_identity(3, cases[_i].at, cases[_i].motion);
    ck_assert_double_lt(mask_error_db(design, 0, cases[_i].point, 3, cases[_i].weights), -120);
    rb_design_release(design);
}
END_TEST

START_TEST(wrong_places_are_refused)
{
    static const char *const cases[][2] = {
        {"[0, 1]", "3 columns, and 'at' has 2 places"},
        {"[0, 1, 0]", "columns 1 and 3 are at the same place"},
        {"[[1,2,3,4], [1,2,3,5], [1,2,3,6]]", "1, 2 or 3 coordinates"},
        {"[0, 1, 1e300]", "past the limit"}};
    char text[200];
    rowband_error error;
    snprintf(text, sizeof text, "mask: {matrix: [[1, 2, 3]], at: %s}", cases[_i][0]);
    ck_assert_ptr_null(try_measured(text, RATE, 1, &error));
    assert_contains(error.message, cases[_i][1]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, the_mask_at_any_point_is_the_definitions, 0, RB_COUNT(layouts));
    tcase_add_loop_test(tests, the_engine_follows_the_definition, 0, 4 * RB_COUNT(layouts));
    tcase_add_test(tests, a_grid_with_a_point_missing_is_continuous);
    tcase_add_loop_test(tests, flat_sets_take_the_nearest_point_of_their_line_or_plane, 0, 4);
    tcase_add_loop_test(tests, wrong_places_are_refused, 0, 4);
}
