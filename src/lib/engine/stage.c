#include "engine/stage.h"

#include "base/numbers.h"

#include <string.h>

bool rb_stage_init(rb_stage *stage, size_t inputs, double rate, const rb_settings *settings,
                   rb_prepared *like, rb_pool *pool)
{
    const rb_stage_design *design = stage->design;
    const rb_bank *bank = design->bank;
    stage->outputs = rb_convolver_outputs(design, inputs);
    stage->period = design->cyclic ? bank->taps : 0;
    stage->latency = design->cyclic ? bank->taps - 1 : bank->origin;
    stage->prepared = rb_prepare(design, stage->form, settings, like);
    if (!stage->prepared)
        return false;

    stage->mixes = design->mix != 1 || design->gain_db != 0;
    if (stage->mixes) {
        rb_mixer_init(&stage->mixer, inputs, stage->latency, settings->block, rate, pool);
        rb_mixer_set(&stage->mixer, design->mix, design->gain_db, false);
    }
    for (size_t channel = 0; design->cyclic && channel < stage->outputs; channel++) {
        stage->incoming[channel] = rb_pool_take(pool, stage->period, sizeof(float));
        stage->outgoing[channel] = rb_pool_take(pool, 2 * stage->period, sizeof(float));
    }

    /* Positions belong to the sound, which is late by the stages before and, where a comb chooses
     * its mask, by this one. A follower hears the sound as it gets here. */
    bool follows = rb_motion_traits_of(design->motion)->kind == ROWBAND_MOTION_FOLLOW;
    size_t lag =
        (follows ? 0 : stage->latency_before) + (stage->form == ROWBAND_COMB ? stage->latency : 0);
    size_t groups = rb_motion_traits_of(design->motion)->per_channel ? stage->outputs : 1;
    stage->positions = rb_pool_take(pool, settings->block, sizeof(double));
    return rb_trajectory_init(&stage->trajectory, design->motion, groups, bank->edge == RB_WRAP,
                              rate, design->cyclic ? 0 : lag,
                              rb_convolver_lookback(stage->prepared) + settings->block, pool) &&
           rb_convolver_init(&stage->convolver, stage->prepared, design, stage->form, inputs,
                             &stage->trajectory, settings, pool);
}

void rb_stage_release(rb_stage *stage)
{
    rb_trajectory_release(&stage->trajectory);
    rb_prepared_release(stage->prepared);
}

void rb_stage_reset(rb_stage *stage, int64_t frame)
{
    rb_trajectory_reset(&stage->trajectory, stage->period ? 0 : frame);
    stage->bad_positions = 0;
    rb_convolver_reset(&stage->convolver);
    rb_mixer_reset(&stage->mixer);
    for (size_t channel = 0; stage->period && channel < stage->outputs; channel++) {
        memset(stage->incoming[channel], 0, stage->period * sizeof(float));
        memset(stage->outgoing[channel], 0, 2 * stage->period * sizeof(float));
    }
    if (stage->period)
        stage->phase = rb_modulo(frame - (int64_t)stage->latency_before, stage->period);
    rb_stage_show(stage);
}

/* A cyclic product from a linear one. conv: the period and then silence, with the tail folded onto
 * the start. comb: the period twice, of which the second is kept. */
static void process_period(rb_stage *stage)
{
    size_t period = stage->period, bytes = period * sizeof(float);
    bool comb = stage->form == ROWBAND_COMB;
    for (size_t input = 0; input < stage->convolver.inputs; input++) {
        float *sound = memcpy(stage->outgoing[input], stage->incoming[input], bytes);
        if (comb)
            memcpy(sound + period, sound, bytes);
        else
            memset(sound + period, 0, bytes);
    }
    rb_convolver_process(&stage->convolver, (const float *const *)stage->outgoing, stage->outgoing,
                         2 * period);
    for (size_t output = 0; output < stage->outputs; output++) {
        float *sound = stage->outgoing[output];
        for (size_t n = 0; n < period; n++)
            sound[n] = sound[period + n] + (comb ? 0 : sound[n]);
    }
}

static void process_cyclic(rb_stage *stage, float *const *sound, size_t frames)
{
    for (size_t at = 0, count; at < frames; at += count) {
        /* The period's last frame is taken alone: its first output goes out with it. */
        size_t waiting = stage->period - 1 - stage->phase;
        count = waiting ? rb_min(frames - at, waiting) : 1;
        for (size_t input = 0; input < stage->convolver.inputs; input++)
            memcpy(stage->incoming[input] + stage->phase, sound[input] + at, count * sizeof(float));
        if (!waiting)
            process_period(stage);
        size_t first = waiting ? stage->phase + 1 : 0;
        for (size_t output = 0; output < stage->outputs; output++)
            memcpy(sound[output] + at, stage->outgoing[output] + first, count * sizeof(float));
        stage->phase = first + count - 1;
    }
}

void rb_stage_process(rb_stage *stage, float *const *sound, const double *positions, size_t frames)
{
    if (stage->mixes)
        rb_mixer_keep(&stage->mixer, sound, frames);
    if (stage->period) {
        process_cyclic(stage, sound, frames);
    } else {
        const float *const *in = (const float *const *)sound;
        stage->bad_positions +=
            rb_trajectory_advance(&stage->trajectory, in, stage->convolver.inputs,
                                  stage->driven ? positions : NULL, frames, stage->positions);
        rb_convolver_process(&stage->convolver, in, sound, frames);
    }
    if (stage->mixes)
        rb_mixer_mix(&stage->mixer, sound, stage->outputs, frames);
}

void rb_stage_show(rb_stage *stage)
{
    const rb_trajectory *trajectory = &stage->trajectory;
    int64_t last = trajectory->lag + (trajectory->now ? trajectory->now - 1 : 0), frame;
    double position = NAN;
    if (!rb_trajectory_is_scripted(trajectory, last, &frame))
        rb_trajectory_sample(trajectory, 0, last, 1, &position);
    atomic_store_explicit(&stage->shown_frame, frame, memory_order_relaxed);
    atomic_store_explicit(&stage->shown_position, position, memory_order_relaxed);
}

double rb_stage_position(const rb_stage *stage)
{
    double position = atomic_load(&stage->shown_position);
    if (isnan(position))
        rb_motion_sample(stage->design->motion, 0, atomic_load(&stage->shown_frame), 1, &position);
    return position;
}
