#include "preset/designing.h"

#include "support/suite.h"

#include <math.h>
#include <string.h>

const rb_design_request usual_request = {.rate = 48000, .tolerance_db = -90, .duration = 10};

rowband_preset *parse_preset(const char *text)
{
    rowband_error error = {0};
    rowband_preset *preset = rowband_preset_parse(text, strlen(text), NULL, &error);
    ck_assert_msg(preset, "%s", error.message);
    return preset;
}

rb_design *design_preset(rowband_preset *preset)
{
    rowband_error error = {0};
    rb_design *design = rb_preset_design(preset, &usual_request, &error);
    ck_assert_msg(design, "%s", error.message);
    rowband_preset_free(preset);
    return design;
}

rowband_error refusal_of_preset(rowband_preset *preset)
{
    rowband_error error = {0};
    ck_assert_ptr_null(rb_preset_design(preset, &usual_request, &error));
    ck_assert_ptr_null(rb_preset_design(preset, &usual_request, NULL));
    rowband_preset_free(preset);
    return error;
}

rb_design *design_text(const char *text)
{
    return design_preset(parse_preset(text));
}

rowband_error refusal_of_text(const char *text)
{
    rowband_error error = {0};
    rowband_preset *preset = rowband_preset_parse(text, strlen(text), NULL, &error);
    return preset ? refusal_of_preset(preset) : error;
}

void assert_matrix(const rb_bank *bank, size_t taps, size_t columns, const double *expected)
{
    ck_assert_uint_eq(bank->taps, taps);
    ck_assert_uint_eq(bank->columns, columns);
    for (size_t cell = 0; cell < taps * columns; cell++)
        ck_assert_double_eq_tol(rb_bank_row(bank, cell % columns, 0)[cell / columns],
                                expected[cell], 1e-6 * fmax(1, fabs(expected[cell])));
}

double position_at(const rb_stage_design *stage, double seconds)
{
    double position = NAN;
    rb_motion_sample(stage->motion, 0, llround(seconds * usual_request.rate), 1, &position);
    return position;
}
