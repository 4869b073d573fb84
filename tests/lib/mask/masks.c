#include "mask/masks.h"

#include "base/numbers.h"

#include <check.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

rb_design *try_moving_design(const char *mask, const char *motion, double rate, double tolerance_db,
                             rowband_error *error)
{
    char text[2000];
    snprintf(text, sizeof text, "rowband: 1\nmask: {%s}\nmotion: {%s}\n", mask, motion);
    rowband_preset *preset = rowband_preset_parse(text, strlen(text), NULL, error);
    if (!preset)
        return NULL;
    rb_design_request request = {rate, tolerance_db, -1, 1};
    rb_design *design = rb_preset_design(preset, &request, error);
    rowband_preset_free(preset);
    return design;
}

rb_design *try_design(const char *mask, double rate, double tolerance_db, rowband_error *error)
{
    return try_moving_design(mask, "position: 0", rate, tolerance_db, error);
}

rb_design *design_moving_mask(const char *mask, const char *motion, double rate)
{
    rowband_error error;
    rb_design *design = try_moving_design(mask, motion, rate, -90, &error);
    ck_assert_msg(design, "%s", error.message);
    ck_assert_msg(design->warnings.count == 0, "%s: %s", mask, design->warnings.text[0]);
    return design;
}

rb_design *design_mask(const char *mask, double rate)
{
    return design_moving_mask(mask, "position: 0", rate);
}

float *taps_at_point(const rb_design *design, size_t channel, const double *point)
{
    const rb_stage_design *stage = design->stages;
    float *taps = calloc(stage->bank->taps, sizeof *taps);
    rb_cell cell = {0};
    if (stage->space)
        stage->space->find(stage->space, 0, point, &cell);
    else
        rb_bank_mask(stage->bank, channel, *point, taps);
    for (size_t i = cell.count; i-- > 0;)
        rb_bank_add(stage->bank, cell.column[i], channel, 0, stage->bank->taps,
                    (float)cell.weight[i], taps);
    return taps;
}

double complex response_at(const rb_design *design, size_t channel, double position, double hz)
{
    return response_at_point(design, channel, (double[RB_MAX_AXES]){position}, hz);
}

double complex response_at_point(const rb_design *design, size_t channel, const double *point,
                                 double hz)
{
    const rb_bank *bank = design->stages[0].bank;
    float *taps = taps_at_point(design, channel, point);
    double complex step = cexp(-2 * RB_PI * I * hz / design->rate);
    double complex sum = 0;
    for (size_t tap = bank->taps; tap-- > 0;)
        sum = sum * step + taps[tap];
    free(taps);
    return sum * cexp(2 * RB_PI * I * hz / design->rate * (double)bank->origin);
}

double gain_db_at(const rb_design *design, size_t channel, double position, double hz)
{
    return 20 * log10(cabs(response_at(design, channel, position, hz)));
}
