/* The masks and motions of an engine's stages. */
#include "base/numbers.h"
#include "engine/engine.h"

#include <string.h>

size_t rowband_stage_count(const rowband_engine *engine)
{
    return engine->design->stage_count;
}

/* In a space, it is how far the first axis that follows the plain motion has gone. */
static double position_of(const rb_stage *stage)
{
    const rb_stage_design *design = stage->design;
    if (!design->space)
        return rb_trajectory_shown(stage->trajectories);
    for (size_t i = 0; i < design->axis_count; i++) {
        const rb_axis *axis = &design->axes[i];
        if (!axis->motion && axis->from != axis->to)
            return (rb_trajectory_shown(&stage->trajectories[i]) - axis->from) /
                   (axis->to - axis->from);
    }
    return 0;
}

double rowband_stage_get(const rowband_engine *engine, size_t stage,
                         rowband_stage_property property)
{
    if (stage >= engine->design->stage_count)
        return NAN;
    const rb_stage_design *design = &engine->design->stages[stage];
    const rb_motion_traits *motion = rb_motion_traits_of(design->motion);
    const double figures[] = {
        [ROWBAND_STAGE_TAPS] = (double)design->bank->taps,
        [ROWBAND_STAGE_COLUMNS] = (double)design->bank->columns,
        [ROWBAND_STAGE_CHANNELS] = (double)design->bank->channels,
        [ROWBAND_STAGE_ORIGIN] = (double)design->bank->origin,
        [ROWBAND_STAGE_FORM] = engine->stages[stage].form,
        [ROWBAND_STAGE_CYCLIC] = design->cyclic,
        [ROWBAND_STAGE_WRAPS] = design->bank->edge == RB_WRAP,
        [ROWBAND_STAGE_MOTION] = motion->kind,
        [ROWBAND_STAGE_PERIOD] = motion->period,
        [ROWBAND_STAGE_MIX] = design->mix,
        [ROWBAND_STAGE_GAIN] = design->gain_db,
        [ROWBAND_STAGE_POSITION] = position_of(&engine->stages[stage]),
    };
    return (size_t)property < RB_COUNT(figures) ? figures[property] : NAN;
}

static const rb_bank *bank_of(const rowband_engine *engine, size_t stage, size_t channel)
{
    const rb_design *design = engine->design;
    bool exists = stage < design->stage_count && channel < design->stages[stage].bank->channels;
    return exists ? design->stages[stage].bank : NULL;
}

rowband_status rowband_stage_column(const rowband_engine *engine, size_t stage, size_t channel,
                                    size_t column, float *taps)
{
    const rb_bank *bank = bank_of(engine, stage, channel);
    if (!bank || column >= bank->columns)
        return ROWBAND_ERROR_ARGUMENT;
    memset(taps, 0, bank->taps * sizeof *taps);
    rb_bank_add(bank, column, channel, 0, bank->taps, 1, taps);
    return ROWBAND_OK;
}

rowband_status rowband_stage_mask(const rowband_engine *engine, size_t stage, size_t channel,
                                  double position, float *taps)
{
    const rb_bank *bank = bank_of(engine, stage, channel);
    if (!bank || !isfinite(position))
        return ROWBAND_ERROR_ARGUMENT;
    rb_bank_mask(bank, channel, position, taps);
    return ROWBAND_OK;
}

rowband_status rowband_stage_motion(const rowband_engine *engine, size_t stage, int64_t first,
                                    size_t step, size_t count, double *positions)
{
    if (stage >= engine->design->stage_count)
        return ROWBAND_ERROR_ARGUMENT;
    rb_runner *runner = rb_runner_new(engine->design->stages[stage].motion, NULL);
    if (!runner)
        return ROWBAND_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        rb_runner_run(runner, first + (int64_t)(i * step), &(rb_heard){0}, 1, &positions[i]);
    rb_runner_free(runner);
    return ROWBAND_OK;
}
