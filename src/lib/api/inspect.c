/* The masks and motions of an engine's stages. */
#include "api/points.h"
#include "api/probing.h"
#include "base/numbers.h"
#include "engine/engine.h"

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

/* One kind for all that moves the mask, and the longest period of any motion. */
static rb_motion_traits motion_of(const rb_stage_design *design)
{
    rb_motion_traits all = *rb_motion_traits_of(design->motion);
    for (size_t i = 0; design->space && i < design->axis_count; i++) {
        const rb_motion *motion = design->axes[i].motion;
        const rb_motion_traits *traits = rb_motion_traits_of(motion ? motion : design->motion);
        all.kind = all.kind == ROWBAND_MOTION_STILL ? traits->kind : all.kind;
        all.period = fmax(all.period, traits->period);
    }
    if (design->mix_motion)
        all.period = fmax(all.period, rb_motion_traits_of(design->mix_motion)->period);
    return all;
}

static bool wraps(const rb_stage_design *design)
{
    for (const rb_axis *axis = design->axes;
         design->space && axis < design->axes + design->axis_count; axis++)
        if (!axis->motion && axis->from != axis->to)
            return fabs(axis->to - axis->from) == axis->turn;
    return !design->space && design->bank->edge == RB_WRAP;
}

double rowband_stage_get(const rowband_engine *engine, size_t stage,
                         rowband_stage_property property)
{
    if (stage >= engine->design->stage_count)
        return NAN;
    const rb_stage_design *design = &engine->design->stages[stage];
    const rb_motion_traits motion = motion_of(design);
    const double figures[] = {
        [ROWBAND_STAGE_TAPS] = (double)rb_stage_taps(design),
        [ROWBAND_STAGE_COLUMNS] = (double)design->bank->columns,
        [ROWBAND_STAGE_CHANNELS] = (double)design->bank->channels,
        [ROWBAND_STAGE_ORIGIN] = (double)design->bank->origin,
        [ROWBAND_STAGE_FORM] = engine->stages[stage].form,
        [ROWBAND_STAGE_CYCLIC] = design->cyclic,
        [ROWBAND_STAGE_WRAPS] = wraps(design),
        [ROWBAND_STAGE_MOTION] = motion.kind,
        [ROWBAND_STAGE_PERIOD] = motion.period,
        [ROWBAND_STAGE_MIX] = design->mix,
        [ROWBAND_STAGE_GAIN] = design->gain_db,
        [ROWBAND_STAGE_POSITION] = position_of(&engine->stages[stage]),
    };
    return (size_t)property < RB_COUNT(figures) ? figures[property] : NAN;
}

static bool has_channel(const rowband_engine *engine, size_t stage, size_t channel)
{
    const rb_design *design = engine->design;
    return stage < design->stage_count && channel < design->stages[stage].bank->channels;
}

rowband_status rowband_stage_column(const rowband_engine *engine, size_t stage, size_t channel,
                                    size_t column, float *taps)
{
    if (!has_channel(engine, stage, channel) ||
        column >= engine->design->stages[stage].bank->columns)
        return ROWBAND_ERROR_ARGUMENT;
    rb_stage_column(&engine->design->stages[stage], column, channel, taps);
    return ROWBAND_OK;
}

rowband_status rowband_stage_mask(const rowband_engine *engine, size_t stage, size_t channel,
                                  double position, float *taps)
{
    if (!has_channel(engine, stage, channel) || !isfinite(position))
        return ROWBAND_ERROR_ARGUMENT;
    double point[RB_MAX_AXES];
    rb_point_at_position(&engine->stages[stage], position, point);
    return rb_route_mask_at(engine, stage, (rb_route_view){.channel = channel}, point, taps)
               ? ROWBAND_OK
               : ROWBAND_ERROR_ARGUMENT;
}

rowband_status rowband_stage_motion(const rowband_engine *engine, size_t stage, int64_t first,
                                    size_t step, size_t count, double *positions)
{
    if (stage >= engine->design->stage_count)
        return ROWBAND_ERROR_ARGUMENT;
    return rb_sample_motion(engine->design->stages[stage].motion, first, step, count, positions, 1)
               ? ROWBAND_OK
               : ROWBAND_ERROR_MEMORY;
}
