/* The masks and motions of an engine's stages. */
#include "base/numbers.h"
#include "engine/engine.h"

#include <string.h>

size_t rowband_stage_count(const rowband_engine *engine)
{
    return engine->design->stage_count;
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
        [ROWBAND_STAGE_POSITION] = rb_stage_position(&engine->stages[stage]),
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
    const rb_motion *motion = engine->design->stages[stage].motion;
    rb_runner *runner = NULL;
    if (rb_motion_runs(rb_motion_traits_of(motion)->kind)) {
        runner = rb_runner_new(motion, NULL);
        if (!runner)
            return ROWBAND_ERROR_MEMORY;
    }
    const float silence = 0, *input = &silence;
    for (size_t i = 0; i < count; i++) {
        int64_t frame = first + (int64_t)(i * step);
        if (runner)
            rb_runner_run(runner, frame, &input, 1, 1, &positions[i]);
        else
            rb_motion_sample(motion, 0, frame, 1, &positions[i]);
    }
    rb_runner_free(runner);
    return ROWBAND_OK;
}
