#include "engine/engine.h"

#include "base/numbers.h"
#include "dsp/float_mode.h"

#include <stdlib.h>

#define LAST_FRAME 0x1p53 /* to which a double counts exactly; 1400 years at 192 kHz */

static bool count_outputs(rowband_engine *engine, rowband_error *error)
{
    engine->outputs = engine->inputs;
    for (size_t i = 0; i < engine->design->stage_count; i++) {
        size_t inputs = engine->outputs, masks = engine->design->stages[i].bank->channels;
        engine->outputs = rb_convolver_outputs(&engine->design->stages[i], inputs);
        if (engine->outputs == 0)
            return rb_fail(error, ROWBAND_ERROR_INVALID,
                           "a mask with %zu channels cannot filter %zu; give it 1 or %zu%s, or "
                           "use a mono input",
                           masks, inputs, inputs, inputs == 2 ? " (or 4, for true stereo)" : "");
    }
    return true;
}

/* The position control drives the stages with the strongest claim to it. */
static int claim_of(const rb_stage_design *stage)
{
    rowband_motion_kind kind = rb_motion_traits_of(stage->motion)->kind;
    if (stage->cyclic)
        return -1;
    if (kind == ROWBAND_MOTION_CONTROL)
        return 2;
    return kind != ROWBAND_MOTION_STILL && stage->bank->columns > 1;
}

static bool build(rowband_engine *engine, const rowband_engine *like)
{
    const rb_design *design = engine->design;
    rb_pool *pool = &engine->pool;
    engine->stages = rb_pool_take(pool, design->stage_count, sizeof(rb_stage));
    if (!engine->stages)
        return false;
    int strongest = 0;
    for (size_t i = 0; i < design->stage_count; i++)
        if (claim_of(&design->stages[i]) > strongest)
            strongest = claim_of(&design->stages[i]);
    for (size_t i = 0; i < design->stage_count; i++) {
        rb_stage *stage = &engine->stages[i];
        stage->design = &design->stages[i];
        stage->form = engine->form < 0 ? stage->design->form : (rowband_form)engine->form;
        stage->latency_before = engine->latency;
        stage->driven = claim_of(stage->design) == strongest;
        if (!rb_stage_init(stage, i ? stage[-1].outputs : engine->inputs, design->rate,
                           &engine->settings, like ? like->stages[i].prepared : NULL, pool))
            return false;
        engine->latency += stage->latency;
    }
    size_t block = engine->settings.block;
    rb_mixer_init(&engine->mixer, engine->inputs, engine->latency, block, design->rate, pool);
    for (size_t channel = 0; channel < engine->outputs; channel++)
        engine->sound[channel] = rb_pool_take(pool, block, sizeof(float));
    return !pool->failed;
}

rowband_engine *rb_engine_new(rb_design *design, size_t inputs, rb_settings settings, int form,
                              const rowband_engine *like, rowband_error *error)
{
    rowband_engine *engine = calloc(1, sizeof *engine);
    if (!engine) {
        rb_fail_memory(error);
        return NULL;
    }
    rb_float_mode mode = rb_flush_denormals();
    if (settings.block == 0)
        settings.block = rb_fastest_block(design, &settings);
    engine->design = rb_design_share(design);
    engine->settings = settings;
    engine->form = form;
    engine->inputs = inputs;
    bool made = count_outputs(engine, error) && (build(engine, like) || rb_fail_memory(error));
    rb_set_float_mode(mode);
    if (!made) {
        rowband_engine_free(engine);
        return NULL;
    }
    rowband_engine_set(engine, ROWBAND_CONTROL_POSITION, NAN);
    rowband_engine_set(engine, ROWBAND_CONTROL_MIX, design->mix);
    rowband_engine_set(engine, ROWBAND_CONTROL_GAIN, design->gain_db);
    rowband_engine_reset(engine, 0);
    return engine;
}

void rowband_engine_free(rowband_engine *engine)
{
    if (!engine)
        return;
    for (size_t i = 0; engine->stages && i < engine->design->stage_count; i++)
        rb_stage_release(&engine->stages[i]);
    rb_design_release(engine->design);
    rb_pool_release(&engine->pool);
    free(engine);
}

static void show_counts(rowband_engine *engine)
{
    uint64_t blocks[RB_PATHS] = {0}, bad_positions = 0;
    for (size_t i = 0; i < engine->design->stage_count; i++) {
        const rb_convolver *convolver = &engine->stages[i].convolver;
        for (size_t path = 0; path < RB_PATHS; path++)
            blocks[path] += convolver->blocks[path];
        bad_positions += engine->stages[i].bad_positions;
        rb_stage_show(&engine->stages[i]);
    }
    for (size_t path = 0; path < RB_PATHS; path++)
        atomic_store_explicit(&engine->blocks[path], blocks[path], memory_order_relaxed);
    atomic_store_explicit(&engine->shown_bad_samples, engine->bad_samples, memory_order_relaxed);
    atomic_store_explicit(&engine->shown_bad_positions, bad_positions, memory_order_relaxed);
}

void rowband_engine_reset(rowband_engine *engine, int64_t frame)
{
    frame = (int64_t)rb_clamp((double)frame, -LAST_FRAME, LAST_FRAME);
    for (size_t i = 0; i < engine->design->stage_count; i++)
        rb_stage_reset(&engine->stages[i], frame);
    rb_mixer_reset(&engine->mixer);
    engine->filled = 0;
    engine->bad_samples = 0;
    show_counts(engine);
}

void rowband_engine_set(rowband_engine *engine, rowband_control control, double value)
{
    if ((unsigned)control >= RB_CONTROLS || (isnan(value) && control != ROWBAND_CONTROL_POSITION))
        return;
    if (control == ROWBAND_CONTROL_MIX)
        value = rb_clamp(value, 0, 1);
    else if (control == ROWBAND_CONTROL_GAIN)
        value = fmin(value, RB_MAX_GAIN_DB);
    atomic_store(&engine->controls[control], value);
    atomic_store(&engine->controls_changed, true);
}

double rb_engine_position(const rowband_engine *engine)
{
    for (const rb_stage *stage = engine->stages;
         stage < engine->stages + engine->design->stage_count; stage++) {
        const double *range = rb_motion_traits_of(stage->design->motion)->range;
        if (stage->driven && range[1] != range[0])
            return (rb_stage_position(stage) - range[0]) / (range[1] - range[0]);
    }
    return 0;
}

static void follow_controls(rowband_engine *engine)
{
    if (!atomic_load(&engine->controls_changed))
        return;
    atomic_store(&engine->controls_changed, false);
    double position = atomic_load(&engine->controls[ROWBAND_CONTROL_POSITION]);
    for (size_t i = 0; i < engine->design->stage_count; i++)
        if (engine->stages[i].driven)
            rb_trajectory_move(&engine->stages[i].trajectory, position);
    rb_mixer_set(&engine->mixer, atomic_load(&engine->controls[ROWBAND_CONTROL_MIX]),
                 atomic_load(&engine->controls[ROWBAND_CONTROL_GAIN]),
                 atomic_load(&engine->controls[ROWBAND_CONTROL_BYPASS]) >= 0.5);
}

static void interleave(float *restrict out, float *const *sound, size_t channels, size_t frames)
{
    if (channels == 2) {
        const float *left = sound[0], *right = sound[1];
        for (size_t n = 0; n < frames; n++) {
            out[2 * n] = left[n];
            out[2 * n + 1] = right[n];
        }
    } else {
        for (size_t channel = 0; channel < channels; channel++)
            for (size_t n = 0; n < frames; n++)
                out[n * channels + channel] = sound[channel][n];
    }
}

static void process_part(rowband_engine *engine, const float *in, const double *positions,
                         float *out, size_t frames)
{
    /* One channel needs no buffer between the caller's. */
    float *const *sound = engine->outputs == 1 ? &out : engine->sound;
    for (size_t input = 0; input < engine->inputs; input++)
        engine->bad_samples +=
            engine->settings.kernels->clean(sound[input], in + input, engine->inputs, frames);
    rb_mixer_keep(&engine->mixer, sound, frames);
    for (size_t i = 0; i < engine->design->stage_count; i++)
        rb_stage_process(&engine->stages[i], sound, positions, frames);
    rb_mixer_mix(&engine->mixer, sound, engine->outputs, frames);
    if (engine->outputs > 1)
        interleave(out, sound, engine->outputs, frames);
}

void rowband_engine_process_at(rowband_engine *engine, const float *in, const double *positions,
                               float *out, size_t frames)
{
    rb_float_mode mode = rb_flush_denormals();
    follow_controls(engine);
    size_t block = engine->settings.block;
    for (size_t at = 0, count; at < frames; at += count) {
        count = rb_min(frames - at, block - engine->filled);
        process_part(engine, in + at * engine->inputs, positions ? positions + at : NULL,
                     out + at * engine->outputs, count);
        engine->filled = engine->filled + count < block ? engine->filled + count : 0;
    }
    show_counts(engine);
    if (positions && frames > 0) {
        double last = positions[frames - 1];
        atomic_store(&engine->controls[ROWBAND_CONTROL_POSITION],
                     isfinite(last) ? last : rb_engine_position(engine));
    }
    rb_set_float_mode(mode);
}

void rowband_engine_process(rowband_engine *engine, const float *in, float *out, size_t frames)
{
    rowband_engine_process_at(engine, in, NULL, out, frames);
}
