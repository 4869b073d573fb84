#include "engine/rig.h"

#include "engine/engine.h"
#include "support/suite.h"

#include <fftw3.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *take(size_t count, size_t size)
{
    void *memory = calloc(count + 1, size);
    if (!memory)
        abort();
    return memory;
}

float *rig_random_bank(random_source *source, size_t taps, size_t columns, double turns)
{
    float *values = take(taps * columns, sizeof *values);
    if (turns == 0)
        random_fill(source, values, taps * columns);
    for (size_t wave = 0; turns > 0 && wave < 2 * taps; wave++) {
        double size = random_between(source, -1, 1), phase = random_between(source, 0, 2 * M_PI);
        double step = 2 * M_PI * random_between(source, 0, turns) / (double)columns;
        for (size_t column = 0; column < columns; column++)
            values[column * taps + wave / 2] += (float)(size * cos(phase + step * (double)column));
    }
    return values;
}

float *rig_noise(uint64_t seed, size_t count)
{
    float *noise = take(count, sizeof *noise);
    random_fill(&(random_source){seed}, noise, count);
    return noise;
}

float *rig_pink_noise(uint64_t seed, size_t count)
{
    float *noise = rig_noise(seed, count);
    fftwf_plan cosines = fftwf_plan_r2r_1d((int)count, noise, noise, FFTW_REDFT01, FFTW_ESTIMATE);
    for (size_t k = 0; k < count; k++) {
        double hertz = RIG_RATE / 2.0 * (double)k / (double)count;
        noise[k] *= hertz < 20 ? 0 : (float)(0.1 / sqrt((double)k));
    }
    fftwf_execute(cosines);
    fftwf_destroy_plan(cosines);
    return noise;
}

static void set(rowband_preset *preset, const char *key, const char *value)
{
    rowband_error error;
    ck_assert_msg(rowband_preset_set(preset, key, value, &error) == ROWBAND_OK, "%s",
                  error.message);
}

rowband_preset *rig_preset(const rig_case *c)
{
    rowband_error error;
    rowband_preset *preset =
        rowband_preset_from_bank(c->bank.values, c->bank.taps, c->bank.columns, 1, &error);
    ck_assert_msg(preset, "%s", error.message);
    char origin[32];
    snprintf(origin, sizeof origin, "%zu", c->bank.origin);
    set(preset, "mask.origin", origin);
    set(preset, "mask.interpolation",
        (const char *[]){"nearest", "linear", "", "cubic"}[c->bank.order]);
    set(preset, "mask.edge", c->bank.wraps ? "wrap" : "hold");
    set(preset, "form", c->comb ? "comb" : "conv");
    if (c->cyclic)
        set(preset, "boundary", "cyclic");
    if (c->motion)
        set(preset, "motion", c->motion);
    return preset;
}

static rowband_engine *engine_from(rowband_preset *preset, size_t channels,
                                   const rowband_option *options)
{
    rowband_error error;
    rowband_engine *engine = rowband_engine_new(preset, RIG_RATE, channels, options, &error);
    ck_assert_msg(engine, "%s", error.message);
    rowband_preset_free(preset);
    return engine;
}

static rb_bank *without_zeros(const rb_bank *whole)
{
    size_t *starts = take(whole->columns, sizeof *starts), latest = 0;
    size_t *lengths = take(whole->columns, sizeof *lengths);
    for (size_t column = 0; column < whole->columns; column++) {
        const float *row = rb_bank_row(whole, column, 0);
        size_t start = 0, end = whole->taps;
        while (end > 1 && row[end - 1] == 0)
            end--;
        while (start + 1 < end && row[start] == 0)
            start++;
        starts[column] = start;
        lengths[column] = end - start;
        latest = start > latest ? start : latest;
    }
    rb_bank *bank =
        rb_bank_new_ragged(whole->taps, whole->columns, 1, latest ? starts : NULL, lengths, NULL);
    ck_assert_ptr_nonnull(bank);
    bank->origin = whole->origin;
    bank->interpolation = whole->interpolation;
    bank->edge = whole->edge;
    for (size_t column = 0; column < whole->columns; column++)
        memcpy(rb_bank_row(bank, column, 0), rb_bank_row(whole, column, 0) + starts[column],
               lengths[column] * sizeof(float));
    free(starts);
    free(lengths);
    return bank;
}

/* No preset makes a ragged bank of given taps, so the design's own is exchanged. */
static rowband_engine *made_ragged(rowband_engine *engine)
{
    rb_design *design = rb_design_share(engine->design);
    rb_settings settings = engine->settings;
    rowband_engine_free(engine);
    rb_bank *whole = design->stages[0].bank;
    design->stages[0].bank = without_zeros(whole);
    rb_bank_free(whole);
    engine = rb_engine_new(design, 1, settings, -1, NULL, NULL);
    ck_assert_ptr_nonnull(engine);
    rb_design_release(design);
    return engine;
}

rowband_engine *rig_engine(const rig_case *c)
{
    const rowband_option options[] = {{ROWBAND_OPTION_BLOCK, (double)c->block},
                                      {ROWBAND_OPTION_TOLERANCE, c->tolerance},
                                      {ROWBAND_OPTION_PATH, c->path},
                                      {ROWBAND_OPTION_END, 0}};
    rowband_engine *engine = engine_from(rig_preset(c), 1, options);
    return c->ragged ? made_ragged(engine) : engine;
}

rowband_engine *rig_engine_of(const char *yaml, size_t channels)
{
    rowband_error error;
    rowband_preset *preset = rowband_preset_parse(yaml, strlen(yaml), NULL, &error);
    ck_assert_msg(preset, "%s", error.message);
    const rowband_option options[] = {{ROWBAND_OPTION_BLOCK, 64}, {ROWBAND_OPTION_END, 0}};
    return engine_from(preset, channels, options);
}

float *rig_run(rowband_engine *engine, const float *x, const double *positions, size_t length,
               size_t longest)
{
    size_t latency = rowband_engine_latency(engine), total = length + latency;
    float *y = memcpy(take(total, sizeof *y), x, length * sizeof *x);
    random_source sizes = {longest};
    for (size_t at = 0, count; at < total; at += count) {
        count = longest ? 1 + random_below(&sizes, longest)
                        : (size_t)rowband_engine_get(engine, ROWBAND_BLOCK);
        size_t end = at < length ? length : total;
        count = count < end - at ? count : end - at;
        rowband_engine_process_at(engine, y + at, positions && at < length ? positions + at : NULL,
                                  y + at, count);
    }
    return memmove(y, y + latency, length * sizeof *y);
}

double rig_error(const rig_case *c, const rowband_engine *engine, const double *positions,
                 const float *x, const float *y, size_t length)
{
    double *truth = take(length, sizeof *truth), *own = take(length, sizeof *own);
    if (!positions && c->motion)
        ck_assert_int_eq(rowband_stage_motion(engine, 0, 0, 1, length, own), ROWBAND_OK);
    for (size_t n = 0; !c->motion && n < length; n++)
        own[n] = (double)(n % c->bank.columns) / (double)c->bank.columns;
    if (c->cyclic)
        reference_cyclic(&c->bank, c->comb, x, length, truth);
    else
        reference_stream(&c->bank, c->comb, positions ? positions : own, x, length, truth);
    double error = reference_error_db(y, 1, truth, length);
    free(truth);
    free(own);
    return error;
}

rowband_engine *rig_check(const rig_case *c, size_t length, size_t longest)
{
    rowband_engine *engine = rig_engine(c);
    float *x = (c->pink ? rig_pink_noise : rig_noise)(length, length);
    float *y = rig_run(engine, x, NULL, length, longest);
    double error = rig_error(c, engine, NULL, x, y, length);
    ck_assert_msg(error <= c->tolerance,
                  "%.1f dB for %g: %s, %zu x %zu, origin %zu, order %d, wraps %d, %s, block %zu, "
                  "path %d, calls to %zu, %s, pink %d, ragged %d",
                  error, c->tolerance, c->comb ? "comb" : "conv", c->bank.taps, c->bank.columns,
                  c->bank.origin, c->bank.order, c->bank.wraps, c->motion ? c->motion : "steps",
                  c->block, (int)c->path, longest, rowband_engine_simd(engine), c->pink, c->ragged);
    free(x);
    free(y);
    return engine;
}
