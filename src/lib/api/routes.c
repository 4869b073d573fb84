#include "api/routes.h"

#include "api/points.h"
#include "engine/engine.h"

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
