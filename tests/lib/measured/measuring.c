#include "measured/measuring.h"

#include "support/suite.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static rowband_preset *parse(const char *text)
{
    char *whole = NULL;
    ck_assert_int_gt(asprintf(&whole, "rowband: 1\n%s\n", text), 0);
    rowband_error error;
    rowband_preset *preset = rowband_preset_parse(whole, strlen(whole), NULL, &error);
    ck_assert_msg(preset, "%s", error.message);
    free(whole);
    return preset;
}

rb_design *try_measured(const char *text, double rate, size_t channels, rowband_error *error)
{
    rowband_preset *preset = parse(text);
    rb_design_request request = {
        .rate = rate, .tolerance_db = -90, .duration = -1, .channels = channels};
    rb_design *design = rb_preset_design(preset, &request, error);
    rowband_preset_free(preset);
    return design;
}

rb_design *design_measured(const char *text, double rate, size_t channels)
{
    rowband_error error;
    rb_design *design = try_measured(text, rate, channels, &error);
    ck_assert_msg(design, "%s", error.message);
    return design;
}

rowband_engine *engine_measured(const char *text, double rate, size_t channels, size_t block)
{
    rowband_error error;
    rowband_preset *preset = parse(text);
    const rowband_option options[] = {{ROWBAND_OPTION_BLOCK, (double)block},
                                      {ROWBAND_OPTION_END, 0}};
    rowband_engine *engine = rowband_engine_new(preset, rate, channels, options, &error);
    ck_assert_msg(engine, "%s", error.message);
    rowband_preset_free(preset);
    return engine;
}

double mask_at(const rb_design *design, size_t channel, const double *point, size_t count,
               double *taps)
{
    const rb_stage_design *stage = design->stages;
    size_t length = rb_stage_taps(stage);
    float *all = malloc(length * sizeof *all);
    rb_stage_mask_at(stage, 0, channel, point, all);
    double others = 0;
    memset(taps, 0, count * sizeof *taps);
    for (size_t k = 0; k < length; k++) {
        if (k - stage->bank->origin < count)
            taps[k - stage->bank->origin] = all[k];
        else
            others += (double)all[k] * all[k];
    }
    free(all);
    return others;
}

double complex response_at(const rb_design *design, size_t channel, double azimuth, double hz)
{
    static float taps[4000];
    const rb_stage_design *stage = design->stages;
    ck_assert_uint_le(rb_stage_taps(stage), sizeof taps / sizeof *taps);
    rb_stage_mask_at(stage, 0, channel, (double[5]){azimuth}, taps);
    double complex sum = 0;
    for (size_t k = 0; k < rb_stage_taps(stage); k++)
        sum += taps[k] * cexp(-360 * DEGREE * I * hz / design->rate *
                              ((double)k - (double)stage->bank->origin));
    return sum;
}

static double ratio_db(const double *got, const double *truth, size_t count, double miss)
{
    double energy = 0;
    for (size_t k = 0; k < count; k++) {
        miss += (got[k] - truth[k]) * (got[k] - truth[k]);
        energy += truth[k] * truth[k];
    }
    return 10 * log10((miss + 1e-60) / (energy + 1e-30));
}

double error_db(const double *got, const double *truth, size_t count)
{
    return ratio_db(got, truth, count, 0);
}

double mask_error_db(const rb_design *design, size_t channel, const double *point, size_t count,
                     const double *truth)
{
    double *taps = malloc(count * sizeof *taps);
    double db = ratio_db(taps, truth, count, mask_at(design, channel, point, count, taps));
    free(taps);
    return db;
}

void impulse_response(rowband_engine *engine, size_t inputs, size_t input, size_t output,
                      size_t count, double *taps)
{
    size_t latency = rowband_engine_latency(engine), frames = latency + count;
    size_t outputs = rowband_engine_output_channels(engine);
    float *x = calloc(frames * inputs, sizeof *x), *y = calloc(frames * outputs, sizeof *y);
    x[input] = 1;
    rowband_engine_reset(engine, 0);
    rowband_engine_process(engine, x, y, frames);
    for (size_t k = 0; k < count; k++)
        taps[k] = y[(latency + k) * outputs + output];
    free(x);
    free(y);
}
