#include "plot/probe.h"

#include "base/numbers.h"

#include <string.h>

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

static double axis_figure(const rb_probe *probe, size_t axis, rowband_axis_property property)
{
    return rb_point_axis_get(probe->engine, probe->stage, axis, property);
}

static void describe_axes(rb_probe *probe)
{
    int best = -1;
    for (const char *name; (name = rb_point_axis_name(probe->engine, probe->stage, probe->axes));) {
        size_t i = probe->axes++;
        const char *unit = rowband_axis_unit(probe->engine, name);
        rb_probe_axis *axis = &probe->axis[i];
        *axis = (rb_probe_axis){name,
                                unit ? unit : "",
                                axis_figure(probe, i, ROWBAND_AXIS_LOW),
                                axis_figure(probe, i, ROWBAND_AXIS_HIGH),
                                axis_figure(probe, i, ROWBAND_AXIS_TURN),
                                axis_figure(probe, i, ROWBAND_AXIS_VALUE),
                                (rowband_motion_kind)axis_figure(probe, i, ROWBAND_AXIS_MOTION)};
        if (strcmp(name, "mix") == 0)
            break;
        probe->mask_axes++;
        int merit = 2 * (axis->high > axis->low) + (axis->motion != ROWBAND_MOTION_STILL);
        probe->swept = merit > best ? i : probe->swept;
        best = merit > best ? merit : best;
    }
    probe->in_space = strcmp(probe->axis->name, "position") != 0;
}

void rb_probe_describe(rb_probe *probe, const rowband_engine *engine, size_t stage)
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
    describe_axes(probe);
}

bool rb_probe_init(rb_probe *probe, const rowband_engine *engine, size_t stage,
                   rowband_error *error)
{
    rb_probe_describe(probe, engine, stage);
    return rb_spectrum_init(&probe->spectrum, transform_size(probe->taps), error);
}

void rb_probe_clear(rb_probe *probe)
{
    rb_spectrum_clear(&probe->spectrum);
}

void rb_probe_sweep(const rb_probe *probe, double share, double *point)
{
    for (size_t i = 0; i < probe->axes; i++)
        point[i] = probe->axis[i].start;
    const rb_probe_axis *swept = &probe->axis[probe->swept];
    point[probe->swept] = swept->low + share * (swept->high - swept->low);
    /* A mix that moves may well start with none of the mask. */
    if (probe->axes > probe->mask_axes &&
        probe->axis[probe->mask_axes].motion != ROWBAND_MOTION_STILL)
        point[probe->mask_axes] = 1;
}

static double mix_at(const rb_probe *probe, const double *point)
{
    return probe->mix *
           (probe->axes > probe->mask_axes ? rb_clamp(point[probe->mask_axes], 0, 1) : 1);
}

double rb_probe_dry_gain(const rb_probe *probe, const double *point)
{
    return rb_from_db(probe->gain_db) * (1 - mix_at(probe, point));
}

void rb_probe_listen_to(rb_probe *probe, rb_route_view route, const double *point)
{
    float *taps = probe->spectrum.samples;
    float wet = (float)(rb_from_db(probe->gain_db) * mix_at(probe, point));
    rb_route_mask_at(probe->engine, probe->stage, route, point, taps);
    for (size_t k = 0; k < probe->taps; k++)
        taps[k] *= wet;
    if (route.with_dry && probe->origin < probe->taps)
        taps[probe->origin] += (float)rb_probe_dry_gain(probe, point);
    rb_spectrum_transform(&probe->spectrum);
}

void rb_probe_listen(rb_probe *probe, size_t channel, const double *point, bool with_dry)
{
    rb_probe_listen_to(probe, (rb_route_view){.channel = channel, .with_dry = with_dry}, point);
}

size_t rb_probe_affordable(const rb_probe *probe, size_t wanted)
{
    return rb_min(wanted, rb_max(SAMPLES_IN_A_SECOND_OF_WORK / probe->spectrum.size, LEAST_MASKS));
}

bool rb_is_scripted(rowband_motion_kind motion)
{
    return motion != ROWBAND_MOTION_STILL && motion != ROWBAND_MOTION_CONTROL &&
           motion != ROWBAND_MOTION_FOLLOW;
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
