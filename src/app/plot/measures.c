#include "plot/measures.h"

#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

enum {
    MEASURED_BLOCKS = 31,
    MEASURED_FRAMES = 1 << 16, /* which makes it fewer blocks, if they are long */
    MEASURED_CELLS = 1 << 25,
    BLOCK_BANDS = 17,
    LEAST_POINTS = 81 /* in a space */
};

static void add_gains(const rb_probe *probe, float *sum)
{
    for (size_t bin = 0; bin < probe->spectrum.bins; bin++)
        sum[bin] += sqrtf(probe->spectrum.power[bin]);
}

/* At worst, all the routes to an output are in phase. Returns the dry gain that none carries. */
static float add_routes(rb_probe *probe, size_t output, const double *point, float *sum)
{
    bool has_dry = false;
    for (size_t i = 0; i < rb_mixed_routes(probe->engine, probe->stage); i++) {
        rb_route_view route = rb_route_at(probe->engine, probe->stage, i);
        if (route.output != output)
            continue;
        route.with_dry &= !has_dry;
        has_dry |= route.with_dry;
        rb_probe_listen_to(probe, route, point);
        add_gains(probe, sum);
    }
    return has_dry ? 0 : (float)rb_probe_dry_gain(probe, point);
}

/* Raises `worst` to the gain of every output at one point. Both arrays hold the probe's bins. */
static void listen_at(rb_probe *probe, const double *point, float *sum, float *worst)
{
    size_t bins = probe->spectrum.bins, routes = rb_mixed_routes(probe->engine, probe->stage);
    size_t outputs = routes ? 0 : probe->channels;
    for (size_t i = 0; i < routes; i++)
        outputs = rb_max(outputs, rb_route_at(probe->engine, probe->stage, i).output + 1);
    for (size_t output = 0; output < outputs; output++) {
        memset(sum, 0, bins * sizeof *sum);
        float dry = 0;
        if (routes) {
            dry = add_routes(probe, output, point, sum);
        } else {
            rb_probe_listen(probe, output, point, true);
            add_gains(probe, sum);
        }
        for (size_t bin = 0; bin < bins; bin++)
            worst[bin] = sum[bin] + dry > worst[bin] ? sum[bin] + dry : worst[bin];
    }
}

/* One of `count` points that cover a mask: measured ones, or a grid over its first two axes. */
static void cover(const rb_probe *probe, size_t index, size_t count, double *point)
{
    size_t steps = probe->wraps ? count : rb_max(count - 1, 1);
    rb_probe_sweep(probe, (double)index / (double)steps, point);
    double measured[RB_MAX_POINT_AXES];
    if (rb_point_of_column(probe->engine, probe->stage, index * probe->columns / count, measured)) {
        memcpy(point, measured, probe->mask_axes * sizeof *point);
    } else if (probe->mask_axes > 1) {
        size_t side = rb_max((size_t)sqrt((double)count), 2);
        for (size_t i = 0, rest = index; i < 2; i++, rest /= side)
            point[i] = probe->axis[i].low + (probe->axis[i].high - probe->axis[i].low) *
                                                (double)(rest % side) / (double)(side - 1);
    }
}

static bool find_peaks(rb_probe *probe, float *peaks, rowband_error *error)
{
    size_t bins = probe->spectrum.bins;
    float *worst = calloc(2 * bins, sizeof *worst);
    if (!worst)
        return rb_fail_memory(error);
    size_t wanted = probe->in_space ? rb_max(probe->columns, LEAST_POINTS) : probe->columns;
    size_t each = rb_max(rb_mixed_routes(probe->engine, probe->stage), probe->channels);
    size_t masks = rb_probe_affordable(probe, wanted * each);
    size_t count = rb_max(masks / each, rb_min(wanted, 2 * probe->mask_axes));
    double point[RB_MAX_POINT_AXES];
    for (size_t i = 0; i < count; i++) {
        cover(probe, i, count, point);
        listen_at(probe, point, worst + bins, worst);
    }
    if (probe->axes > probe->mask_axes &&
        probe->axis[probe->mask_axes].motion != ROWBAND_MOTION_STILL) {
        point[probe->mask_axes] = 0;
        listen_at(probe, point, worst + bins, worst);
    }
    for (size_t cell = 0; cell < RB_PEAK_CELLS; cell++) {
        size_t last = rb_divide_up((cell + 1) * (bins - 1), RB_PEAK_CELLS);
        for (size_t bin = cell * (bins - 1) / RB_PEAK_CELLS; bin <= last; bin++)
            peaks[cell] = fmaxf(peaks[cell], worst[bin]);
    }
    free(worst);
    return true;
}

static int compare(const void *a, const void *b)
{
    double left = *(const double *)a;
    double right = *(const double *)b;
    return (left > right) - (left < right);
}

/* The 90th percentile. A mean would be swamped by the few blocks in which the motion turns a
 * corner, and the engine does not use bands for those. */
static double nine_in_ten(double *values, size_t count)
{
    qsort(values, count, sizeof *values, compare);
    return values[9 * count / 10];
}

static bool measure_blocks(const rb_probe *probe, rb_band_errors *errors, rowband_error *error)
{
    size_t block = (size_t)rowband_engine_get(probe->engine, ROWBAND_BLOCK);
    double *positions = calloc(block, sizeof *positions);
    if (!positions)
        return rb_fail_memory(error);
    size_t count = (size_t)rb_clamp((double)MEASURED_FRAMES / (double)block, 1, MEASURED_BLOCKS);
    double stride = fmax(rb_probe_seconds(probe) * probe->rate / (double)(block * count), 1);
    double by_band[BLOCK_BANDS][MEASURED_BLOCKS] = {{0}};
    rowband_status status = ROWBAND_OK;
    for (size_t i = 0; status == ROWBAND_OK && i < count; i++) {
        int64_t first = (int64_t)(((double)i + 0.5) * stride) * (int64_t)block;
        status = rowband_stage_motion(probe->engine, probe->stage, first, 1, block, positions);
        if (status == ROWBAND_OK)
            status = rowband_stage_bands(probe->engine, probe->stage, positions, BLOCK_BANDS,
                                         errors->left_out);
        for (size_t k = 0; k < BLOCK_BANDS; k++)
            by_band[k][i] = errors->left_out[k];
    }
    errors->count = BLOCK_BANDS;
    for (size_t k = 0; k < BLOCK_BANDS; k++)
        errors->left_out[k] = nine_in_ten(by_band[k], count);
    free(positions);
    return rb_probe_check(status, error);
}

/* A long moving delay is a huge matrix that is nearly all zeros. Its F would take many seconds to
 * work out, and the engine uses F only when the motion steps. A space's columns have no order. */
static bool measure_mask(const rb_probe *probe, rb_band_errors *errors, rowband_error *error)
{
    bool huge = probe->taps * probe->channels > MEASURED_CELLS / probe->columns;
    if ((huge || probe->in_space) && probe->motion != ROWBAND_MOTION_STEP)
        return true;
    errors->count = rb_min(probe->columns / 2 + 1, RB_MAX_MEASURED_BANDS);
    return rb_probe_check(
        rowband_stage_bands(probe->engine, probe->stage, NULL, errors->count, errors->left_out),
        error);
}

/* A block's bands are found along the plain motion, and in a space each frame takes a whole mask.
 */
static bool plain_motion_shows_all(const rb_probe *probe)
{
    size_t moving = 0;
    for (size_t i = 0; i < probe->mask_axes; i++)
        moving += probe->axis[i].motion != ROWBAND_MOTION_STILL;
    double ends[2] = {0, 0};
    size_t step = (size_t)(0.37 * rb_probe_seconds(probe) * probe->rate);
    rowband_stage_motion(probe->engine, probe->stage, 0, step, 2, ends);
    return moving == 1 && ends[0] != ends[1] &&
           probe->taps * probe->channels <= MEASURED_CELLS / MEASURED_FRAMES * 8;
}

bool rb_measure_stage(rb_probe *probe, rb_measures *measures, rowband_error *error)
{
    memset(measures, 0, sizeof *measures);
    bool by_blocks = rb_is_scripted(probe->motion) && probe->motion != ROWBAND_MOTION_STEP &&
                     (!probe->in_space || plain_motion_shows_all(probe));
    return find_peaks(probe, measures->peaks, error) &&
           measure_mask(probe, &measures->mask, error) &&
           (!by_blocks || measure_blocks(probe, &measures->blocks, error));
}

double rb_peak_gain(const rb_measures *stages, size_t count)
{
    double peak = 0;
    for (size_t cell = 0; cell < RB_PEAK_CELLS; cell++) {
        double gain = 1;
        for (size_t i = 0; i < count; i++)
            gain *= stages[i].peaks[cell];
        peak = fmax(peak, gain);
    }
    return peak;
}

double rb_engine_peak_db(const rowband_engine *engine, const rb_measures *stages)
{
    double wet = rb_peak_gain(stages, rowband_stage_count(engine));
    if (rowband_stage_count(engine) == 1) /* its probe has counted the mix and gain */
        return rb_power_db(wet * wet);
    double mix = rowband_engine_get(engine, ROWBAND_MIX);
    double mixed = mix * wet + 1 - mix;
    return rb_power_db(mixed * mixed) + rowband_engine_get(engine, ROWBAND_GAIN);
}

bool rb_measure_peak_gain(const rowband_engine *engine, double *db, rowband_error *error)
{
    rb_measures *stages = calloc(rowband_stage_count(engine), sizeof *stages);
    if (!stages)
        return rb_fail_memory(error);
    bool good = true;
    for (size_t i = 0; good && i < rowband_stage_count(engine); i++) {
        rb_probe probe;
        good =
            rb_probe_init(&probe, engine, i, error) && find_peaks(&probe, stages[i].peaks, error);
        rb_probe_clear(&probe);
    }
    *db = rb_engine_peak_db(engine, stages);
    free(stages);
    return good;
}

const rb_band_errors *rb_counted_bands(const rb_probe *probe, const rb_measures *measures)
{
    static const rb_band_errors unmoving = {.count = 1};
    if (probe->motion == ROWBAND_MOTION_STILL)
        return &unmoving;
    const rb_band_errors *errors =
        probe->motion == ROWBAND_MOTION_STEP ? &measures->mask : &measures->blocks;
    return errors->count > 0 ? errors : NULL;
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
