/* An engine's axes, by name. */
#include "api/points.h"
#include "api/probing.h"
#include "engine/engine.h"

#include <math.h>

const char *rowband_axis_name(const rowband_engine *engine, size_t index)
{
    const rb_handles *handles = &engine->handles;
    return index < handles->count - 1 ? handles->list[index + 1].axis->name : NULL;
}

const char *rowband_axis_unit(const rowband_engine *engine, const char *name)
{
    const rb_handle *handle = rb_handles_find(&engine->handles, name);
    return handle ? handle->axis->unit : NULL;
}

/* An axis that comes round again is shown within its extent. */
static double value_of(const rb_handle *handle)
{
    const rb_axis *axis = handle->axis;
    double value = rb_handle_value(handle);
    if (axis->turn > 0 && (value < axis->low || value > axis->high))
        value -= axis->turn * floor((value - axis->low) / axis->turn);
    return value;
}

static double figure_of(const rowband_engine *engine, const rb_handle *handle,
                        rowband_axis_property property)
{
    switch (property) {
    case ROWBAND_AXIS_LOW:
        return handle->axis->low;
    case ROWBAND_AXIS_HIGH:
        return handle->axis->high;
    case ROWBAND_AXIS_TURN:
        return handle->axis->turn;
    case ROWBAND_AXIS_VALUE:
        return value_of(handle);
    case ROWBAND_AXIS_MOTION:
        return handle->links->trajectory->traits->kind;
    case ROWBAND_AXIS_IS_POSITION:
        return rb_handles_overlap(handle, engine->handles.list);
    default:
        return NAN;
    }
}

double rowband_axis_get(const rowband_engine *engine, const char *name,
                        rowband_axis_property property)
{
    const rb_handle *handle = rb_handles_find(&engine->handles, name);
    return handle ? figure_of(engine, handle, property) : NAN;
}

const char *rb_point_axis_name(const rowband_engine *engine, size_t stage, size_t axis)
{
    if (stage >= engine->design->stage_count || axis >= engine->stages[stage].trajectory_count)
        return NULL;
    return rb_stage_axis(&engine->design->stages[stage], axis)->name;
}

double rb_point_axis_get(const rowband_engine *engine, size_t stage, size_t axis,
                         rowband_axis_property property)
{
    if (!rb_point_axis_name(engine, stage, axis))
        return NAN;
    rb_link link = {&engine->stages[stage].trajectories[axis], 0, 1};
    const rb_handle alone = {
        .axis = rb_stage_axis(&engine->design->stages[stage], axis), .links = &link, .count = 1};
    return figure_of(engine, &alone, property);
}

rowband_status rowband_axis_set(rowband_engine *engine, const char *name, double value,
                                double glide_seconds)
{
    rb_handle *handle = rb_handles_find(&engine->handles, name);
    if (!handle)
        return ROWBAND_ERROR_ARGUMENT;
    rb_engine_set_handle(engine, handle, value, glide_seconds);
    return ROWBAND_OK;
}

rowband_status rowband_axis_feed(rowband_engine *engine, const char *name, const double *values)
{
    rb_handle *handle = rb_handles_find(&engine->handles, name);
    if (!handle)
        return ROWBAND_ERROR_ARGUMENT;
    rb_handles_feed(&engine->handles, handle, values);
    return ROWBAND_OK;
}
