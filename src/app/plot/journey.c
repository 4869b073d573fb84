#include "plot/journey.h"

#include "base/limits.h"
#include "base/numbers.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    BURSTS = 4,
    CHUNK = 256
};

#define BURST_SECONDS 0.25
#define BURST_PERIOD 1.0
#define FIRST_BURST_DB (-40.0)
#define BURST_STEP_DB 10.0

/* Spreads the steps over `seconds`, and returns the frames in each: one or more. */
static double lay_out(rb_journey *journey, double seconds, double rate)
{
    double frames = fmax(round(seconds * rate), 1);
    journey->count = (size_t)fmin(frames, RB_JOURNEY_STEPS);
    journey->axis = rb_time_axis(fmax(seconds, 1 / rate));
    journey->timed = true;
    return frames / (double)journey->count;
}

static int64_t middle_frame(size_t index, double step)
{
    return (int64_t)(((double)index + 0.5) * step);
}

static float burst_at(double time, double rate)
{
    double burst = floor(time / BURST_PERIOD);
    double within = time - burst * BURST_PERIOD;
    if (fabs(within - BURST_SECONDS) > BURST_SECONDS / 2)
        return 0;
    double level = rb_from_db(FIRST_BURST_DB + BURST_STEP_DB * burst);
    /* The high tone gets through to a follower that listens for sibilants. */
    double low = sin(2 * RB_PI * fmin(1000, rate / 8) * time);
    double high = sin(2 * RB_PI * fmin(7300, 0.4 * rate) * time);
    return (float)(level * (low + high) / sqrt(2));
}

static void play_bursts(const rb_probe *probe, rowband_engine *engine, size_t channels, float *in,
                        float *out, rb_journey *journey)
{
    double step = lay_out(journey, BURSTS * BURST_PERIOD, probe->rate);
    size_t frame = 0;
    for (size_t i = 0; i < journey->count; i++) {
        size_t end = (size_t)middle_frame(i, step) + 1;
        for (size_t count = 0; frame < end; frame += count) {
            count = rb_min(end - frame, CHUNK);
            for (size_t n = 0; n < count * channels; n++) {
                size_t at = frame + n / channels;
                in[n] = burst_at((double)at / probe->rate, probe->rate);
            }
            rowband_engine_feed_side(engine, in, channels);
            rowband_engine_process(engine, in, out, count);
        }
        for (size_t axis = 0; axis < probe->axes; axis++)
            journey->points[i][axis] =
                rb_point_axis_get(engine, probe->stage, axis, ROWBAND_AXIS_VALUE);
    }
}

static bool follow_bursts(const rb_probe *probe, size_t channels, rb_journey *journey,
                          rowband_error *error)
{
    journey->about = "tone bursts of −40 to −10 dB";
    rowband_engine *engine = rowband_engine_copy(probe->engine, NULL, error);
    if (!engine)
        return false;
    size_t size = (size_t)CHUNK * RB_MAX_CHANNELS;
    float *samples = calloc(2 * size, sizeof *samples);
    bool good = samples || rb_fail_memory(error);
    if (samples)
        play_bursts(probe, engine, channels, samples, samples + size, journey);
    free(samples);
    rowband_engine_free(engine);
    return good;
}

const char *rb_label_of(const rb_probe_axis *axis, char label[RB_LABEL_SIZE])
{
    snprintf(label, RB_LABEL_SIZE, "%c%s%s%s%s", axis->name[0] - 'a' + 'A', axis->name + 1,
             *axis->unit ? " (" : "", axis->unit, *axis->unit ? ")" : "");
    return label;
}

const double *rb_journey_point(const rb_journey *journey, size_t part, size_t count)
{
    return journey->points[(2 * part + 1) * journey->count / (2 * count)];
}

static void sweep_by_hand(const rb_probe *probe, rb_journey *journey)
{
    const rb_probe_axis *swept = &probe->axis[probe->swept];
    journey->axis =
        (rb_plot_axis){rb_label_of(swept, journey->label), swept->low,
                       swept->high > swept->low ? swept->high : swept->low + 1, RB_SCALE_LINEAR};
    for (size_t i = 0; i < journey->count; i++)
        rb_probe_sweep(probe, ((double)i + 0.5) / (double)journey->count, journey->points[i]);
}

bool rb_journey_make(const rb_probe *probe, size_t input_channels, rb_journey *journey,
                     rowband_error *error)
{
    *journey = (rb_journey){.about = "", .count = RB_JOURNEY_STEPS};
    size_t scripted = 0, lfos = 0;
    for (const rb_probe_axis *axis = probe->axis; axis < probe->axis + probe->axes; axis++) {
        if (axis->motion == ROWBAND_MOTION_FOLLOW)
            return follow_bursts(probe, input_channels, journey, error);
        scripted += rb_is_scripted(axis->motion);
        lfos += axis->motion == ROWBAND_MOTION_LFO;
    }
    if (scripted == 0) {
        sweep_by_hand(probe, journey);
        return true;
    }
    /* A second cycle shows how an LFO joins up. */
    double periods = lfos == scripted && probe->period > 0 ? 2 : 1;
    double step = lay_out(journey, periods * rb_probe_seconds(probe), probe->rate);
    for (size_t i = 0; i < journey->count; i++)
        if (!rb_points_of_motion(probe->engine, probe->stage, middle_frame(i, step), 1, 1,
                                 journey->points[i]))
            return rb_fail_memory(error);
    return true;
}
