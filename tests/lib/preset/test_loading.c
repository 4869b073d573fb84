/* Finding presets and the files that they name, and overriding their keys. */
#include "base/numbers.h"
#include "preset/designing.h"
#include "support/command.h"
#include "support/suite.h"

#include <limits.h>
#include <stdio.h>

static void set(rowband_preset *preset, const char *key, const char *value)
{
    rowband_error error = {0};
    ck_assert_msg(rowband_preset_set(preset, key, value, &error) == ROWBAND_OK, "%s",
                  error.message);
}

START_TEST(shipped_presets_are_found_by_name_from_anywhere)
{
    char folder[PATH_MAX];
    ck_assert_int_eq(rowband_preset_directory(folder, sizeof folder, NULL), ROWBAND_OK);
    ck_assert_int_eq(rowband_preset_directory((char[4]){0}, 4, NULL), ROWBAND_ERROR_ARGUMENT);
    rowband_preset *preset = rowband_preset_load("Wah", NULL);
    ck_assert_ptr_nonnull(preset);
    ck_assert_str_eq(rowband_preset_file(preset, 0) + strlen(folder), "/wah.yaml");
    ck_assert_str_ne(rowband_preset_about(preset), "");
    rowband_preset_free(preset);
}

START_TEST(a_wrong_name_is_told_the_nearest)
{
    static const char *const names[][2] = {{"flangr", "did you mean 'flanger'?"},
                                           {"wah.yaml", "did you mean 'wah'?"},
                                           {"xylophone", "'rowband presets' lists"},
                                           {"./wah", "./wah: cannot be read"},
                                           {"../work", "../work: cannot be read"}};
    for (size_t i = 0; i < RB_COUNT(names); i++) {
        rowband_error error;
        ck_assert_ptr_null(rowband_preset_load(names[i][0], &error));
        ck_assert_int_eq(error.status, ROWBAND_ERROR_FILE);
        assert_contains(error.message, names[i][1]);
        ck_assert_ptr_null(rowband_preset_load(names[i][0], NULL));
    }
}

START_TEST(paths_are_from_the_preset_but_an_overrides_from_here)
{
    run_ok("mkdir sub && echo 1 >m.csv && echo 2 >sub/m.csv && echo 0 0 >sub/p.csv");
    save_text("sub/a.yaml", "mask: {matrix: m.csv}\nmotion: {points: p.csv}");
    rowband_preset *preset = rowband_preset_load("sub/a.yaml", NULL);
    ck_assert_str_eq(rowband_preset_file(preset, 0), "sub/a.yaml");
    ck_assert_str_eq(rowband_preset_file(preset, 1), "sub/m.csv");
    ck_assert_str_eq(rowband_preset_file(preset, 2), "sub/p.csv");
    ck_assert_ptr_null(rowband_preset_file(preset, 3));
    rb_design *beside = rb_preset_design(preset, &usual_request, NULL);
    assert_matrix(beside->stages[0].bank, 1, 1, (const double[]){2});

    set(preset, "mask.matrix", "m.csv");
    ck_assert_str_eq(rowband_preset_file(preset, 1), "m.csv");
    rb_design *here = design_preset(preset);
    assert_matrix(here->stages[0].bank, 1, 1, (const double[]){1});
    rb_design_release(beside);
    rb_design_release(here);
}

/* This list is what reloads a preset, and what a render will not write over. */
START_TEST(the_files_of_a_path_and_of_an_axis_are_listed)
{
    save_text("a.yaml", "mask: {shape: lowpass, cutoff: [300, 900], q: [1, 4]}\n"
                        "motion: {path: walk.csv, q: {points: q.csv}, mix: {points: [[0, 1]]}}");
    rowband_preset *preset = rowband_preset_load("a.yaml", NULL);
    assert_contains(rowband_preset_file(preset, 1), "walk.csv");
    assert_contains(rowband_preset_file(preset, 2), "q.csv");
    ck_assert_ptr_null(rowband_preset_file(preset, 3));
    rowband_preset_free(preset);
}

START_TEST(a_linked_preset_finds_files_beside_the_link_and_then_beside_itself)
{
    run_ok("mkdir sub && echo 2 >sub/m.csv && echo 'mask: {matrix: m.csv}' >sub/a.yaml");
    run_ok("ln -s sub/a.yaml link.yaml %s", _i ? "&& echo 1 >m.csv" : "");
    rb_design *design = design_preset(rowband_preset_load("link.yaml", NULL));
    assert_matrix(design->stages[0].bank, 1, 1, (const double[]){_i ? 1 : 2});
    rb_design_release(design);
}
END_TEST

START_TEST(a_copied_preset_finds_the_shipped_files)
{
    run_ok("cp '%s/presets/painted.yaml' mine.yaml", TEST_SOURCE_DIR);
    rowband_preset *preset = rowband_preset_load("mine.yaml", NULL);
    assert_contains(rowband_preset_file(preset, 1), "share/rowband/presets/data/");
    rb_design_release(design_preset(preset));
}

START_TEST(overrides_change_add_and_remove_keys)
{
    rowband_preset *preset = parse_preset("mask: {matrix: [[1, 2]]}\nmix: 0.5");
    set(preset, "mask.matrix.0.1", "7");
    set(preset, "mask.matrix.1", "[3, 4]");
    set(preset, "Motion.LFO", "saw");
    set(preset, "motion.rate", "2 Hz");
    set(preset, "mix", "");
    set(preset, "about", "Up: and down # not a comment");
    ck_assert_str_eq(rowband_preset_about(preset), "Up: and down # not a comment");
    rb_design *design = design_preset(preset);
    assert_matrix(design->stages[0].bank, 2, 2, (const double[]){1, 7, 3, 4});
    ck_assert_double_eq_tol(position_at(design->stages, 0.125), 0.25, 1e-12);
    ck_assert_double_eq(design->mix, 1);
    rb_design_release(design);
}

START_TEST(another_kind_replaces_the_old_one)
{
    rowband_preset *preset = parse_preset("mask: {shape: lowpass, cutoff: 100}\n"
                                          "motion: {lfo: sine, rate: 3, range: [0, 0.5]}");
    set(preset, "motion.position", "0.3");
    set(preset, "mask.matrix", "[5]");
    rb_design *design = design_preset(preset);
    assert_matrix(design->stages[0].bank, 1, 1, (const double[]){5});
    ck_assert_double_eq(position_at(design->stages, 1), 0.3);
    rb_design_release(design);
}

START_TEST(an_override_leaves_aliases_alone_but_a_form_reaches_every_stage)
{
    rowband_preset *preset = parse_preset("stages: [&s {form: conv, mask: {matrix: [1]}}, *s]");
    set(preset, "stages.0.mask.matrix.0", "9");
    set(preset, "form", "comb");
    rb_design *design = design_preset(preset);
    assert_matrix(design->stages[0].bank, 1, 1, (const double[]){9});
    assert_matrix(design->stages[1].bank, 1, 1, (const double[]){1});
    ck_assert(design->stages[0].form == ROWBAND_COMB && design->stages[1].form == ROWBAND_COMB);
    rb_design_release(design);
}

START_TEST(a_refused_override_changes_nothing)
{
    static const char *const wrong[][3] = {{"mask..matrix", "1", "expected a key"},
                                           {"mask.matrix.5", "1", "a list of 1"},
                                           {"mix.dry", "1", "a single value"},
                                           {"mask.matrix", "[1, 2", "close the bracket"},
                                           {"rowband", "9", "format version 9"}};
    rowband_preset *preset = parse_preset("mask: {matrix: [4]}\nmix: 1");
    for (size_t i = 0; i < RB_COUNT(wrong); i++) {
        rowband_error error;
        ck_assert_int_eq(rowband_preset_set(preset, wrong[i][0], wrong[i][1], &error),
                         ROWBAND_ERROR_INVALID);
        assert_contains(error.message, wrong[i][2]);
    }
    rb_design *design = rb_preset_design(preset, &usual_request, NULL);
    assert_matrix(design->stages[0].bank, 1, 1, (const double[]){4});
    rb_design_release(design);

    set(preset, "gian", "3");
    rowband_error error = refusal_of_preset(preset);
    ck_assert_str_eq(error.message, "gian=3: unknown key 'gian'; did you mean 'gain'?");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_test(tests, shipped_presets_are_found_by_name_from_anywhere);
    tcase_add_test(tests, a_wrong_name_is_told_the_nearest);
    tcase_add_test(tests, paths_are_from_the_preset_but_an_overrides_from_here);
    tcase_add_test(tests, the_files_of_a_path_and_of_an_axis_are_listed);
    tcase_add_loop_test(tests, a_linked_preset_finds_files_beside_the_link_and_then_beside_itself,
                        0, 2);
    tcase_add_test(tests, a_copied_preset_finds_the_shipped_files);
    tcase_add_test(tests, overrides_change_add_and_remove_keys);
    tcase_add_test(tests, another_kind_replaces_the_old_one);
    tcase_add_test(tests, an_override_leaves_aliases_alone_but_a_form_reaches_every_stage);
    tcase_add_test(tests, a_refused_override_changes_nothing);
}
