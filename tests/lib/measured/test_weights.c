/* Lines, grids, scattered points and spheres against the definition: their weights. */
#include "base/numbers.h"
#include "measured/measuring.h"
#include "measured/sets.h"
#include "support/command.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    RATE = SET_RATE,
    TAPS = 20
};

START_TEST(the_mask_at_any_point_is_the_definitions)
{
    random_source random = {(uint64_t)_i + 100};
    set *s = make_set(&layouts[_i], TAPS, &random);
    rowband_preset *preset = set_preset(s);
    rowband_error error;
    rb_design_request request = {.rate = RATE, .tolerance_db = -90, .duration = -1, .channels = 1};
    rb_design *design = rb_preset_design(preset, &request, &error);
    ck_assert_msg(design, "%s", error.message);
    rowband_preset_free(preset);
    for (size_t trial = 0; trial < 150; trial++) {
        double point[5] = {0}, truth[TAPS] = {0}, weights[MOST_POINTS],
               reach = trial % 10 ? 0.2 : 30;
        for (size_t k = 0; k < s->layout.axes; k++)
            point[k] = is_head(s) ? random_between(&random, -400, 400)
                                  : random_between(&random, -reach, 1 + reach);
        set_weights(s, point, weights);
        for (size_t i = 0; i < s->count; i++)
            for (size_t k = 0; k < TAPS; k++)
                truth[k] += weights[i] * set_response(s, i, 0)[k];
        ck_assert_double_lt(mask_error_db(design, 0, point, TAPS, truth), -110);
    }
    for (size_t i = 0; i < s->count; i++) {
        const double *own = is_head(s) ? s->angles[i] : s->points[i];
        double point[5] = {own[0], own[1], is_head(s) ? 0 : own[2]};
        ck_assert_double_lt(mask_error_db(design, 0, point, TAPS, set_response(s, i, 0)), -120);
    }
    rb_design_release(design);
    free(s);
}
END_TEST

/* With as many taps as columns and 1 on the diagonal, a mask is its weights. */
static rb_design *design_identity(size_t count, const char *keys, const char *motion)
{
    FILE *file = fopen("taps.csv", "w");
    for (size_t row = 0; row < count; row++)
        for (size_t column = 0; column < count; column++)
            fprintf(file, "%d%c", row == column, column + 1 < count ? ',' : '\n');
    fclose(file);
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
    save_places("at.csv", points[0], 26, 3);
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
    tcase_add_test(tests, a_grid_with_a_point_missing_is_continuous);
    tcase_add_loop_test(tests, flat_sets_take_the_nearest_point_of_their_line_or_plane, 0, 4);
    tcase_add_loop_test(tests, wrong_places_are_refused, 0, 4);
}
