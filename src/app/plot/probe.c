#include "plot/probe.h"

#include "base/numbers.h"

#define SECONDS_WITHOUT_A_PERIOD 10.0
#define SAMPLES_IN_A_SECOND_OF_WORK ((size_t)1 << 26)
#define LEAST_MASKS 5

static size_t count_of(const rb_probe *probe, rowband_stage_property property)
{
    return (size_t)rowband_stage_get(probe->engine, probe->stage, property);
}

/* Fine enough for the bottom of a log axis, and for the peaks between a mask's own bins. */
static size_t transform_size(size_t taps)
{
    size_t padded = rb_min(4 * taps, (size_t)1 << 20);
    return rb_next_power_of_two(rb_max(rb_max(padded, taps), 16384));
}

bool rb_probe_init(rb_probe *probe, const rowband_engine *engine, size_t stage,
                   rowband_error *error)
{
    *probe = (rb_probe){.engine = engine, .stage = stage};
    probe->rate = rowband_engine_get(engine, ROWBAND_RATE);
    probe->taps = count_of(probe, ROWBAND_STAGE_TAPS);
    probe->columns = count_of(probe, ROWBAND_STAGE_COLUMNS);
    probe->channels = count_of(probe, ROWBAND_STAGE_CHANNELS);
    probe->origin = count_of(probe, ROWBAND_STAGE_ORIGIN);
    probe->form = (rowband_form)count_of(probe, ROWBAND_STAGE_FORM);
    probe->cyclic = count_of(probe, ROWBAND_STAGE_CYCLIC);
    probe->wraps = count_of(probe, ROWBAND_STAGE_WRAPS);
    probe->motion = (rowband_motion_kind)count_of(probe, ROWBAND_STAGE_MOTION);
    probe->period = rowband_stage_get(engine, stage, ROWBAND_STAGE_PERIOD);
    probe->mix = rowband_stage_get(engine, stage, ROWBAND_STAGE_MIX);
    probe->gain_db = rowband_stage_get(engine, stage, ROWBAND_STAGE_GAIN);
    if (rowband_stage_count(engine) == 1) {
        probe->mix *= rowband_engine_get(engine, ROWBAND_MIX);
        probe->gain_db += rowband_engine_get(engine, ROWBAND_GAIN);
    }
    return rb_spectrum_init(&probe->spectrum, transform_size(probe->taps), error);
}

void rb_probe_clear(rb_probe *probe)
{
    rb_spectrum_clear(&probe->spectrum);
}

void rb_probe_listen(rb_probe *probe, size_t channel, double position, bool with_dry)
{
    float *taps = probe->spectrum.samples;
    double gain = rb_from_db(probe->gain_db);
    rowband_stage_mask(probe->engine, probe->stage, channel, position, taps);
    for (size_t k = 0; k < probe->taps; k++)
        taps[k] *= (float)(gain * probe->mix);
    if (with_dry && probe->origin < probe->taps)
        taps[probe->origin] += (float)(gain * (1 - probe->mix));
    rb_spectrum_transform(&probe->spectrum);
}

size_t rb_probe_affordable(const rb_probe *probe, size_t wanted)
{
    return rb_min(wanted, rb_max(SAMPLES_IN_A_SECOND_OF_WORK / probe->spectrum.size, LEAST_MASKS));
}

bool rb_probe_is_scripted(const rb_probe *probe)
{
    return probe->motion != ROWBAND_MOTION_STILL && probe->motion != ROWBAND_MOTION_CONTROL &&
           probe->motion != ROWBAND_MOTION_FOLLOW;
}

double rb_probe_seconds(const rb_probe *probe)
{
    /* An LFO may be as slow as it likes, but frames must still fit their counter. */
    double seconds = probe->period > 0 ? probe->period : SECONDS_WITHOUT_A_PERIOD;
    return rb_clamp(seconds, 1 / probe->rate, 1e9);
}

bool rb_probe_check(rowband_status status, rowband_error *error)
{
    if (status == ROWBAND_ERROR_MEMORY)
        return rb_fail_memory(error);
    return status == ROWBAND_OK || rb_fail(error, status, "cannot look inside this preset");
}
