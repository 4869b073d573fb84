#include "engine/stage.h"

#include "base/numbers.h"

/* Positions belong to the sound, which is late by the stages before and by `own_lag` in this one.
 * A follower of the input hears the sound as it gets here. */
static bool add_trajectory(rb_stage *stage, rb_trajectory_setup setup, size_t own_lag,
                           rb_pool *pool)
{
    const rb_motion_traits *traits = rb_motion_traits_of(setup.motion);
    bool hears_input = traits->kind == ROWBAND_MOTION_FOLLOW && !traits->side;
    setup.lag = stage->design->cyclic ? 0 : own_lag + (hears_input ? 0 : stage->latency_before);
    return rb_trajectory_init(&stage->trajectories[stage->trajectory_count++], &setup, pool);
}

static size_t groups_of(const rb_stage *stage, const rb_motion *motion)
{
    return motion && rb_motion_traits_of(motion)->per_channel ? stage->outputs : 1;
}

static bool add_mask_trajectories(rb_stage *stage, double rate, const rb_settings *settings,
                                  rb_pool *pool)
{
    const rb_stage_design *design = stage->design;
    size_t lag = stage->form == ROWBAND_COMB ? stage->latency : 0;
    rb_trajectory_setup setup = {.motion = design->motion,
                                 .to = 1,
                                 .turn = design->bank->edge == RB_WRAP,
                                 .rate = rate,
                                 .groups = groups_of(stage, design->motion),
                                 .memory = rb_layers_lookback(&stage->layers) + settings->block,
                                 .kernels = settings->kernels};
    if (!design->space)
        return add_trajectory(stage, setup, lag, pool);
    /* If one axis has a value for each channel, the point has. */
    for (size_t i = 0; i < design->axis_count; i++)
        setup.groups = rb_max(setup.groups, groups_of(stage, design->axes[i].motion));
    for (const rb_axis *axis = design->axes; axis < design->axes + design->axis_count; axis++) {
        setup.motion = axis->motion ? axis->motion : design->motion;
        setup.from = axis->motion ? 0 : axis->from;
        setup.to = axis->motion ? 1 : axis->to;
        setup.turn = axis->turn;
        if (!add_trajectory(stage, setup, lag, pool))
            return false;
    }
    return true;
}

static bool add_mixer(rb_stage *stage, size_t inputs, double rate, const rb_settings *settings,
                      rb_pool *pool)
{
    const rb_stage_design *design = stage->design;
    rb_trajectory *share =
        design->mix_motion ? stage->trajectories + stage->trajectory_count : NULL;
    stage->mixes = design->mix != 1 || design->gain_db != 0 || share;
    if (!stage->mixes)
        return true;
    rb_mixer_init(&stage->mixer, inputs, stage->latency, settings->block, rate, share, pool);
    rb_mixer_set(&stage->mixer, design->mix, design->gain_db, false);
    rb_trajectory_setup setup = {.motion = design->mix_motion,
                                 .to = 1,
                                 .rate = rate,
                                 .groups = groups_of(stage, design->mix_motion),
                                 .memory = settings->block,
                                 .kernels = settings->kernels};
    return !share || add_trajectory(stage, setup, stage->latency, pool);
}

bool rb_stage_init(rb_stage *stage, size_t inputs, double rate, const rb_settings *settings,
                   const rb_stage *like, rb_pool *pool)
{
    const rb_stage_design *design = stage->design;
    const rb_bank *bank = design->bank;
    stage->outputs = rb_stage_outputs(design, inputs);
    stage->latency = design->cyclic ? bank->taps - 1 : bank->origin;
    if (!rb_layers_prepare(&stage->layers, design, stage->form, inputs, settings,
                           like ? &like->layers : NULL, pool))
        return false;

    stage->trajectories = rb_pool_take(pool, design->axis_count + 2, sizeof(rb_trajectory));
    if (!stage->trajectories || !add_mask_trajectories(stage, rate, settings, pool) ||
        !add_mixer(stage, inputs, rate, settings, pool) ||
        !rb_layers_init(&stage->layers, stage->form, stage->trajectories, settings, pool))
        return false;
    if (design->cyclic)
        stage->cyclic =
            rb_cyclic_new(&stage->layers.layer->convolver, design, stage->form, settings, pool);
    return !pool->failed;
}

void rb_stage_release(rb_stage *stage)
{
    for (size_t i = 0; i < stage->trajectory_count; i++)
        rb_trajectory_release(&stage->trajectories[i]);
    rb_layers_release(&stage->layers);
}

void rb_stage_reset(rb_stage *stage, int64_t frame)
{
    for (size_t i = 0; i < stage->trajectory_count; i++)
        rb_trajectory_reset(&stage->trajectories[i], stage->cyclic ? 0 : frame);
    rb_layers_reset(&stage->layers);
    rb_mixer_reset(&stage->mixer);
    if (stage->cyclic)
        rb_cyclic_reset(stage->cyclic,
                        rb_modulo(frame - (int64_t)stage->latency_before, stage->cyclic->period));
}

void rb_stage_process(rb_stage *stage, float *const *sound, const rb_heard *side, size_t frames)
{
    if (stage->mixes)
        rb_mixer_keep(&stage->mixer, sound, frames);
    if (stage->cyclic) {
        rb_cyclic_process(stage->cyclic, sound, frames);
    } else {
        const rb_heard input = {(const float *const *)sound, stage->layers.inputs, 1};
        for (size_t i = 0; i < stage->trajectory_count; i++) {
            rb_trajectory *trajectory = &stage->trajectories[i];
            rb_trajectory_advance(trajectory, trajectory->traits->side ? side : &input, frames);
        }
        rb_layers_process(&stage->layers, sound, frames);
    }
    if (stage->mixes)
        rb_mixer_mix(&stage->mixer, sound, stage->outputs, frames);
}
