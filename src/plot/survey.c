#include "plot/survey.h"

#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

enum {
    SURVEYED_BLOCKS = 61, /* a prime, so that they do not fall in step with a motion's kinks */
    BLOCK_BANDS = 17
};

/* The peak of one output at one position. `sum` has room for the probe's bins. */
static double peak_at(rb_probe *probe, size_t output, bool true_stereo, double position, float *sum)
{
    size_t bins = probe->spectrum.bins;
    memset(sum, 0, bins * sizeof *sum);
    for (size_t input = 0; input < (true_stereo ? 2 : 1); input++) {
        rb_probe_listen(probe, 2 * input + output, position, !true_stereo || input == output);
        for (size_t bin = 0; bin < bins; bin++)
            sum[bin] += sqrtf(probe->spectrum.power[bin]);
    }
    float peak = 0;
    for (size_t bin = 0; bin < bins; bin++)
        peak = sum[bin] > peak ? sum[bin] : peak;
    return peak;
}

static bool find_peak(rb_probe *probe, bool true_stereo, double *peak, rowband_error *error)
{
    float *sum = calloc(probe->spectrum.bins, sizeof *sum);
    if (!sum)
        return rb_fail_memory(error);
    size_t masks = rb_probe_affordable(probe, probe->columns * probe->channels);
    size_t count = rb_max(masks / probe->channels, rb_min(probe->columns, 2));
    size_t steps = probe->wraps ? count : rb_max(count - 1, 1);
    for (size_t output = 0; output < (true_stereo ? 2 : probe->channels); output++) {
        for (size_t i = 0; i < count; i++) {
            double position = (double)i / (double)steps;
            *peak = fmax(*peak, peak_at(probe, output, true_stereo, position, sum));
        }
    }
    free(sum);
    return true;
}

static bool survey_blocks(const rb_probe *probe, rb_band_errors *errors, rowband_error *error)
{
    size_t block = (size_t)rowband_engine_get(probe->engine, ROWBAND_BLOCK);
    double *positions = calloc(block, sizeof *positions);
    if (!positions)
        return rb_fail_memory(error);
    double blocks = rb_probe_seconds(probe) * probe->rate / (double)block;
    size_t count = rb_probe_affordable(probe, SURVEYED_BLOCKS);
    double stride = fmax(blocks / (double)count, 1);
    errors->count = BLOCK_BANDS;
    rowband_status status = ROWBAND_OK;
    for (size_t i = 0; status == ROWBAND_OK && i < count; i++) {
        int64_t first = (int64_t)(((double)i + 0.5) * stride) * (int64_t)block;
        double left_out[BLOCK_BANDS] = {0};
        status = rowband_stage_motion(probe->engine, probe->stage, first, 1, block, positions);
        if (status == ROWBAND_OK)
            status =
                rowband_stage_bands(probe->engine, probe->stage, positions, BLOCK_BANDS, left_out);
        for (size_t k = 0; k < BLOCK_BANDS; k++)
            errors->left_out[k] += left_out[k] / (double)count;
    }
    free(positions);
    return rb_probe_check(status, error);
}

bool rb_survey_stage(rb_probe *probe, bool true_stereo, rb_survey *survey, rowband_error *error)
{
    memset(survey, 0, sizeof *survey);
    survey->mask.count = rb_min(probe->columns / 2 + 1, RB_MAX_SURVEYED_BANDS);
    bool by_blocks = rb_probe_is_scripted(probe) && probe->motion != ROWBAND_MOTION_STEP;
    return find_peak(probe, true_stereo, &survey->peak_gain, error) &&
           rb_probe_check(rowband_stage_bands(probe->engine, probe->stage, NULL, survey->mask.count,
                                              survey->mask.left_out),
                          error) &&
           (!by_blocks || survey_blocks(probe, &survey->blocks, error));
}

double rb_band_energy(const rb_band_errors *errors, size_t k)
{
    return fmax((k > 0 ? errors->left_out[k - 1] : 1) - errors->left_out[k], 0);
}

size_t rb_last_band_needed(const rb_band_errors *errors, double tolerance_db)
{
    size_t k = 0;
    while (k < errors->count && rb_power_db(errors->left_out[k]) > tolerance_db)
        k++;
    return k;
}
