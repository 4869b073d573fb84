#include "api/probing.h"

#include "api/points.h"
#include "engine/engine.h"

_Static_assert(RB_MAX_POINT_AXES == RB_MAX_AXES + 1, "the mask's axes and the mix");

bool rb_sample_motion(const rb_motion *motion, int64_t first, size_t step, size_t count,
                      double *values, size_t stride)
{
    rb_runner *runner = rb_runner_new(motion, &rb_kernels_generic, NULL);
    for (size_t i = 0; runner && i < count; i++)
        rb_runner_run(runner, first + (int64_t)(i * step), &(rb_heard){0}, 1, &values[i * stride]);
    bool sampled = runner != NULL;
    rb_runner_free(runner);
    return sampled;
}

bool rb_points_of_motion(const rowband_engine *engine, size_t stage, int64_t first, size_t step,
                         size_t count, double *points)
{
    const rb_stage_design *design = &engine->design->stages[stage];
    size_t axes = engine->stages[stage].trajectory_count;
    for (size_t i = 0; i < axes; i++) {
        const rb_axis *axis = rb_stage_axis(design, i);
        const rb_motion *own = axis == &rb_mix_axis ? design->mix_motion : axis->motion;
        if (!rb_sample_motion(own ? own : design->motion, first, step, count, points + i, axes))
            return false;
        for (size_t n = 0; !own && n < count; n++)
            points[n * axes + i] = axis->from + (axis->to - axis->from) * points[n * axes + i];
    }
    return true;
}

bool rb_point_of_column(const rowband_engine *engine, size_t stage, size_t column, double *point)
{
    const rb_stage_design *design = &engine->design->stages[stage];
    if (!design->space || !design->measured || column >= design->bank->columns)
        return false;
    for (size_t i = 0; i < engine->stages[stage].trajectory_count; i++)
        point[i] = i < design->axis_count ? design->measured[column * design->axis_count + i] : 1;
    return true;
}

static const rb_routing *routing_of(const rowband_engine *engine, size_t stage)
{
    return &engine->stages[stage].layers.layer->convolver.signals.routing;
}

size_t rb_mixed_routes(const rowband_engine *engine, size_t stage)
{
    const rb_routing *routing = routing_of(engine, stage);
    bool mixed = engine->design->stages[stage].routes || routing->count > routing->outputs;
    return mixed ? routing->count : 0;
}

rb_route_view rb_route_at(const rowband_engine *engine, size_t stage, size_t index)
{
    const rb_routing *routing = routing_of(engine, stage);
    const rb_route *route = &routing->route[index];
    return (rb_route_view){route->output, route->channel, route->source,
                           route->input == route->output % routing->inputs};
}

bool rb_route_mask_at(const rowband_engine *engine, size_t stage, rb_route_view route,
                      const double *point, float *taps)
{
    const rb_stage_design *design = &engine->design->stages[stage];
    for (size_t i = 0; i < rb_mask_axes(design); i++)
        if (!isfinite(point[i]))
            return false;
    if (design->space)
        rb_stage_mask_at(design, route.source, route.channel, point, taps);
    else
        rb_bank_mask(design->bank, route.channel, *point, taps);
    return true;
}
