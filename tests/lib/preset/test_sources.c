/* The masks that are written out as numbers, and the keys around them. */
#include "base/numbers.h"
#include "preset/designing.h"
#include "support/command.h"
#include "support/random.h"
#include "support/suite.h"

#include <complex.h>
#include <stdio.h>

static rowband_motion_kind kind_of(const rb_stage_design *stage)
{
    return rb_motion_traits_of(stage->motion)->kind;
}

START_TEST(a_matrix_has_taps_for_rows_and_steps_by_default)
{
    rb_design *design = design_text("mask: {matrix: [[1, 2, 3], [4, 5, 6]]}");
    const rb_stage_design *stage = design->stages;
    assert_matrix(stage->bank, 2, 3, (const double[]){1, 2, 3, 4, 5, 6});
    ck_assert(design->stage_count == 1 && design->mix == 1 && design->gain_db == 0);
    ck_assert(stage->form == ROWBAND_CONV && !stage->cyclic && !design->keeps_tail);
    ck_assert(kind_of(stage) == ROWBAND_MOTION_STEP && stage->bank->edge == RB_WRAP);
    rb_design_release(design);
}

START_TEST(every_key_reaches_the_design)
{
    rb_design *design = design_text("form: comb\nmix: 25%\ngain: -6 dB\ntail: true\n"
                                    "mask: {matrix: [1, 2, 3], origin: 2, interpolation: cubic}\n"
                                    "motion: {points: [[0, 0], [50%, 1]]}");
    const rb_stage_design *stage = design->stages;
    assert_matrix(stage->bank, 3, 1, (const double[]){1, 2, 3});
    ck_assert(design->mix == 0.25 && design->gain_db == -6 && design->keeps_tail);
    ck_assert(stage->mix == 1 && stage->gain_db == 0 && stage->form == ROWBAND_COMB);
    ck_assert(stage->bank->origin == 2 && stage->bank->interpolation == RB_CUBIC);
    ck_assert(stage->bank->edge == RB_HOLD && design->uses_duration);
    ck_assert_double_eq_tol(position_at(stage, 2.5), 0.5, 1e-12);
    rb_design_release(design);
}

START_TEST(stages_have_their_own_keys)
{
    rb_design *design = design_text("mix: 0.5\nform: comb\nstages:\n"
                                    "- {mask: &m {matrix: [[1, 2], [3, 4]]}, gain: 3, mix: 0.75}\n"
                                    "- {mask: *m, form: conv, boundary: cyclic}\n");
    const rb_stage_design *stages = design->stages;
    ck_assert(design->stage_count == 2 && design->mix == 0.5 && design->gain_db == 0);
    ck_assert(stages[0].form == ROWBAND_COMB && stages[0].gain_db == 3 && stages[0].mix == 0.75);
    ck_assert(stages[1].form == ROWBAND_CONV && stages[1].cyclic && stages[1].mix == 1);
    assert_matrix(stages[1].bank, 2, 2, (const double[]){1, 2, 3, 4});
    rb_design_release(design);
}

START_TEST(terms_are_summed_outer_products)
{
    save_text("gain.csv", "1, 0, -1\n");
    rb_design *design = design_text("mask:\n  terms:\n  - {mask: [10], gain: [1, 2, 3]}\n"
                                    "  - {mask: [1, 2], gain: gain.csv}\n");
    assert_matrix(design->stages[0].bank, 2, 3, (const double[]){11, 20, 29, 2, 0, -2});
    rb_design_release(design);
}

#define F0 "[1, 2+i, 3-i, i, 2, -i, 3+i, 2-i]"
#define F1 "[2+3i, 1, 2, -i, i, 3, -1-i, -1]"
#define F2 "[-i, i, 1, 4, -i, 2+i, 2+i, -1]"

static const char *const example_4_6[] = {
    "mask: {bands: [" F0 ", " F1 ", " F2 "]}",
    "mask: {bands: {2: " F2 ", 0: " F0 ", 1: " F1 "}}",
    "mask: {bands: {0: " F0 ", 7: [2-3i, -1, -1+i, 3, -i, i, 2, 1], 2: " F2 "}}",
    "mask: {bands: bands.csv}",
};

START_TEST(bands_give_the_papers_example)
{
    static const double x[] = {1, -2, 3, 1, 1, 0, -2, 1};
    static const double y[] = {-3.7641, 5.5371,   -7.1501, 3.3048,
                               -1.3143, -11.7871, -3.2714, -13.7264};
    save_text("bands.csv",
              "1,2+j,3-j,j,2,-j,3+j,2-j\n2+3j,1,2,-j,j,3,-1-j,-1\n-j,j,1,4,-j,2+j,2+j,-1");
    rb_design *design = design_text(example_4_6[_i]);
    for (size_t i = 0; i < 8; i++) {
        double sum = 0;
        for (size_t j = 0; j < 8; j++)
            sum += rb_bank_row(design->stages[0].bank, j, 0)[(i + 8 - j) % 8] * x[j];
        ck_assert_double_eq_tol(sum, y[i], 1e-4);
    }
    rb_design_release(design);
}

/* F = DFT2(C^T) / N, summed plainly. */
static void save_bands(const double *mask, size_t size, size_t count)
{
    FILE *file = fopen("bands.csv", "w");
    ck_assert_ptr_nonnull(file);
    for (size_t cell = 0; cell < count * size; cell++) {
        double complex sum = 0;
        for (size_t i = 0; i < size * size; i++) {
            size_t turns = cell / size * (i % size) + cell % size * (i / size);
            sum += mask[i] * cexp(-2 * RB_PI * I * (double)turns / (double)size) / (double)size;
        }
        fprintf(file, "%.17g%+.17gi%c", creal(sum), cimag(sum), (cell + 1) % size ? ',' : '\n');
    }
    fclose(file);
}

START_TEST(half_the_bands_or_all_give_back_the_mask)
{
    size_t size = (size_t)_i;
    double mask[12 * 12];
    random_source random = {size};
    for (size_t i = 0; i < size * size; i++)
        mask[i] = random_between(&random, -1, 1);
    for (int whole = 0; whole < 2; whole++) {
        save_bands(mask, size, whole ? size : size / 2 + 1);
        rb_design *design = design_text("mask: {bands: bands.csv}");
        assert_matrix(design->stages[0].bank, size, size, mask);
        rb_design_release(design);
    }
}

START_TEST(a_rate_keeps_gain_and_timing)
{
    rb_design *design =
        design_text("mask: {matrix: [0, 0, 0, 0, 0, 0.5], origin: 1, rate: 24 kHz}");
    const rb_bank *bank = design->stages[0].bank;
    const float *taps = rb_bank_row(bank, 0, 0);
    double sum = 0;
    size_t peak = 0;
    for (size_t i = 0; i < bank->taps; i++) {
        sum += taps[i];
        peak = taps[i] > taps[peak] ? i : peak;
    }
    ck_assert_double_eq_tol(sum, 0.5, 1e-3);
    ck_assert_uint_eq(peak - bank->origin, 8);
    rb_design_release(design);
}

START_TEST(a_bank_from_arrays_is_copied_and_takes_keys)
{
    float values[] = {1, 2, 3, 4, 5, 6, 7, 8};
    rowband_preset *preset = rowband_preset_from_bank(values, 2, 2, 2, NULL);
    values[7] = NAN;
    ck_assert_ptr_null(rowband_preset_file(preset, 0));
    ck_assert_int_eq(rowband_preset_set(preset, "mask.origin", "1", NULL), ROWBAND_OK);
    rb_design *design = design_preset(preset);
    assert_matrix(design->stages[0].bank, 2, 2, (const double[]){1, 5, 2, 6});
    ck_assert(rb_bank_row(design->stages[0].bank, 1, 1)[1] == 8);
    ck_assert_uint_eq(design->stages[0].bank->origin, 1);
    rb_design_release(design);

    rowband_error error;
    ck_assert_ptr_null(rowband_preset_from_bank(values, 2, 2, 2, &error));
    assert_contains(error.message, "tap 1 of column 1 is NaN");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_test(tests, a_matrix_has_taps_for_rows_and_steps_by_default);
    tcase_add_test(tests, every_key_reaches_the_design);
    tcase_add_test(tests, stages_have_their_own_keys);
    tcase_add_test(tests, terms_are_summed_outer_products);
    tcase_add_loop_test(tests, bands_give_the_papers_example, 0, RB_COUNT(example_4_6));
    tcase_add_loop_test(tests, half_the_bands_or_all_give_back_the_mask, 1, 13);
    tcase_add_test(tests, a_rate_keeps_gain_and_timing);
    tcase_add_test(tests, a_bank_from_arrays_is_copied_and_takes_keys);
}
