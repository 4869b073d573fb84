#include "engine/engine.h"

#include "base/numbers.h"
#include "dsp/float_mode.h"

#include <stdlib.h>

#define LAST_FRAME 0x1p53 /* to which a double counts exactly; 1400 years at 192 kHz */

static bool count_outputs(rowband_engine *engine, rowband_error *error)
{
    engine->widest = engine->outputs = engine->inputs;
    for (size_t i = 0; i < engine->design->stage_count; i++) {
        size_t inputs = engine->outputs, masks = engine->design->stages[i].bank->channels;
        engine->outputs = rb_stage_outputs(&engine->design->stages[i], inputs);
        engine->widest = rb_max(engine->widest, engine->outputs);
        if (engine->outputs == 0)
            return rb_fail(error, ROWBAND_ERROR_INVALID,
                           "a mask with %zu channels cannot filter %zu; give it 1 or %zu%s, or "
                           "use a mono input",
                           masks, inputs, inputs, inputs == 2 ? " (or 4, for true stereo)" : "");
    }
    return true;
}

static bool list_trajectories(rowband_engine *engine)
{
    size_t stages = engine->design->stage_count, most = 1;
    for (size_t i = 0; i < stages; i++)
        most += engine->stages[i].trajectory_count;
    engine->trajectories = rb_pool_take(&engine->pool, most, sizeof(rb_trajectory *));
    if (!engine->trajectories)
        return false;
    engine->trajectories[engine->trajectory_count++] = &engine->mix;
    for (size_t i = 0; i < stages; i++)
        for (size_t k = 0; k < engine->stages[i].trajectory_count; k++)
            engine->trajectories[engine->trajectory_count++] = &engine->stages[i].trajectories[k];
    return true;
}

static bool build(rowband_engine *engine, const rowband_engine *like)
{
    const rb_design *design = engine->design;
    rb_pool *pool = &engine->pool;
    engine->stages = rb_pool_take(pool, design->stage_count, sizeof(rb_stage));
    if (!engine->stages)
        return false;
    for (size_t i = 0; i < design->stage_count; i++) {
        rb_stage *stage = &engine->stages[i];
        stage->design = &design->stages[i];
        stage->form = engine->form < 0 ? stage->design->form : (rowband_form)engine->form;
        stage->latency_before = engine->latency;
        if (!rb_stage_init(stage, i ? stage[-1].outputs : engine->inputs, design->rate,
                           &engine->settings, like ? &like->stages[i] : NULL, pool))
            return false;
        engine->latency += stage->latency;
    }
    size_t block = engine->settings.block;
    rb_mixer_init(&engine->mixer, engine->inputs, engine->latency, block, design->rate,
                  &engine->mix, pool);
    for (size_t channel = 0; channel < engine->widest; channel++)
        engine->sound[channel] = rb_pool_take(pool, block, sizeof(float));
    rb_trajectory_setup whole = {.motion = design->stages->motion,
                                 .from = 1,
                                 .to = 1,
                                 .rate = design->rate,
                                 .groups = 1,
                                 .lag = engine->latency,
                                 .memory = block,
                                 .kernels = engine->settings.kernels};
    return rb_trajectory_init(&engine->mix, &whole, pool) && list_trajectories(engine) &&
           rb_handles_init(&engine->handles, engine->stages, design->stage_count, &engine->mix,
                           pool);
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
    atomic_init(&engine->controls[ROWBAND_CONTROL_SPEED], 1);
    atomic_init(&engine->controls[ROWBAND_CONTROL_DEPTH], 1);
    atomic_init(&engine->controls[ROWBAND_CONTROL_TEMPO], design->tempo);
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
    rb_trajectory_release(&engine->mix);
    rb_design_release(engine->design);
    rb_pool_release(&engine->pool);
    free(engine);
}

static void show_counts(rowband_engine *engine)
{
    uint64_t blocks[RB_PATHS] = {0}, bad_positions = 0;
    for (size_t i = 0; i < engine->design->stage_count; i++) {
        const rb_convolver *convolver = &engine->stages[i].layers.layer->convolver;
        for (size_t path = 0; path < RB_PATHS; path++)
            blocks[path] += convolver->blocks[path];
    }
    for (size_t i = 0; i < engine->trajectory_count; i++) {
        bad_positions += engine->trajectories[i]->bad;
        rb_trajectory_show(engine->trajectories[i]);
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
    rb_trajectory_reset(&engine->mix, frame);
    rb_mixer_reset(&engine->mixer);
    engine->filled = 0;
    engine->bad_samples = 0;
    show_counts(engine);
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

static void process_part(rowband_engine *engine, const float *in, const rb_heard *side, float *out,
                         size_t frames)
{
    /* One channel needs no buffer between the caller's. */
    float *const *sound = engine->widest == 1 ? &out : engine->sound;
    for (size_t input = 0; input < engine->inputs; input++)
        engine->bad_samples +=
            engine->settings.kernels->clean(sound[input], in + input, engine->inputs, frames);
    rb_mixer_keep(&engine->mixer, sound, frames);
    for (size_t i = 0; i < engine->design->stage_count; i++)
        rb_stage_process(&engine->stages[i], sound, side, frames);
    rb_trajectory_advance(&engine->mix, &(rb_heard){0}, frames);
    rb_mixer_mix(&engine->mixer, sound, engine->outputs, frames);
    if (engine->widest > 1)
        interleave(out, sound, engine->outputs, frames);
}

void rowband_engine_process(rowband_engine *engine, const float *in, float *out, size_t frames)
{
    rb_float_mode mode = rb_flush_denormals();
    if (atomic_load_explicit(&engine->changed, memory_order_relaxed))
        rb_engine_follow_controls(engine);
    if (engine->handles.any_fed)
        rb_handles_start_feeding(&engine->handles);
    const float *side_channels[RB_MAX_CHANNELS];
    const rb_heard side = {side_channels, engine->side_channels, engine->side_channels};
    size_t block = engine->settings.block;
    for (size_t at = 0, count; at < frames; at += count) {
        count = rb_min(frames - at, block - engine->filled);
        for (size_t channel = 0; channel < side.channels; channel++)
            side_channels[channel] = engine->side + at * side.stride + channel;
        process_part(engine, in + at * engine->inputs, &side, out + at * engine->outputs, count);
        engine->filled = engine->filled + count < block ? engine->filled + count : 0;
    }
    show_counts(engine);
    if (engine->handles.any_fed)
        rb_handles_stop_feeding(&engine->handles);
    engine->side_channels = 0;
    rb_set_float_mode(mode);
}

void rowband_engine_process_at(rowband_engine *engine, const float *in, const double *positions,
                               float *out, size_t frames)
{
    rb_handles_feed(&engine->handles, engine->handles.list, positions);
    rowband_engine_process(engine, in, out, frames);
}

rowband_status rowband_engine_feed_side(rowband_engine *engine, const float *side, size_t channels)
{
    if (channels > RB_MAX_CHANNELS)
        return ROWBAND_ERROR_ARGUMENT;
    engine->side = side;
    engine->side_channels = side ? channels : 0;
    return ROWBAND_OK;
}
