#include "engine/run/routing.h"

#include "base/numbers.h"

static rb_route usual_route(size_t index, size_t inputs, size_t channels)
{
    bool true_stereo = inputs == 2 && channels == 4;
    return (rb_route){.input = true_stereo ? index / 2 : index % inputs,
                      .channel = index % channels,
                      .output = true_stereo ? index % 2 : index};
}

static size_t rank_of(const rb_routing *routing, const rb_route *route, bool by_output)
{
    return by_output ? route->output : route->input * routing->groups + rb_group_of(routing, route);
}

void rb_routing_init(rb_routing *routing, const rb_stage_design *design, size_t inputs,
                     size_t spread, bool by_output, rb_pool *pool)
{
    size_t channels = design->bank->channels;
    *routing =
        (rb_routing){.inputs = inputs,
                     .outputs = rb_stage_outputs(design, inputs),
                     .count = design->routes ? design->route_count : rb_max(inputs, channels),
                     .spread = spread,
                     .groups = spread * (design->space ? design->space->sources : 1)};
    routing->route = rb_pool_take(pool, routing->count, sizeof(rb_route));
    /* By insertion, which keeps the order of equals, and so the same bits everywhere. */
    for (size_t i = 0; routing->route && i < routing->count; i++) {
        rb_route route = design->routes ? design->routes[i] : usual_route(i, inputs, channels);
        size_t at = i, rank = rank_of(routing, &route, by_output);
        for (; at > 0 && rank_of(routing, &routing->route[at - 1], by_output) > rank; at--)
            routing->route[at] = routing->route[at - 1];
        routing->route[at] = route;
    }
}
