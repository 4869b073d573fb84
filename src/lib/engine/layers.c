#include "engine/layers.h"

#include "base/numbers.h"

/* Gives each different delay a channel of its own, between the convolver and the output. The number
 * of that channel leaves its output as a remainder, so that a `spread` finds the same positions. */
static void route_through_delays(rb_running_layer *layer, rb_routing routing, rb_pool *pool)
{
    rb_routing *delayed = &layer->delayed;
    *delayed = routing;
    delayed->count = delayed->inputs = 0;
    delayed->route = rb_pool_take(pool, routing.count, sizeof(rb_route));
    for (rb_route *route = routing.route; !pool->failed && route < routing.route + routing.count;
         route++) {
        size_t between = route->output, i = 0;
        for (; i < delayed->count; i++) {
            const rb_route *other = &delayed->route[i];
            if (other->output == route->output && other->channel == route->channel &&
                other->source == route->source)
                break;
            between += other->output == route->output ? routing.outputs : 0;
        }
        delayed->route[i] = (rb_route){between, route->channel, route->output, route->source};
        delayed->count = rb_max(delayed->count, i + 1);
        delayed->inputs = rb_max(delayed->inputs, between + 1);
        route->output = between;
    }
}

static void design_layer(rb_running_layer *layer, const rb_stage_design *stage, size_t index,
                         size_t inputs, rb_pool *pool)
{
    rb_layer own = rb_stage_layer(stage, index);
    rb_stage_design *design = &layer->design;
    *design = *stage;
    design->bank = own.bank;
    design->space = own.space;
    design->arrivals = own.arrivals;
    design->added_count = 0;
    if (index == 0 && !own.arrivals)
        return;
    rb_routing routing;
    rb_routing_init(&routing, stage, inputs, 1, true, pool);
    design->routes = routing.route;
    design->route_count = routing.count;
    for (size_t i = 0; !pool->failed && !own.space && i < routing.count; i++) {
        routing.route[i].channel += routing.route[i].source * own.source_step;
        routing.route[i].source = 0;
    }
    if (own.arrivals)
        route_through_delays(layer, routing, pool);
}

bool rb_layers_prepare(rb_layers *layers, const rb_stage_design *design, rowband_form form,
                       size_t inputs, const rb_settings *settings, const rb_layers *like,
                       rb_pool *pool)
{
    layers->inputs = inputs;
    layers->outputs = rb_stage_outputs(design, inputs);
    layers->layer = rb_pool_take(pool, 1 + design->added_count, sizeof(rb_running_layer));
    for (size_t i = 0; !pool->failed && i <= design->added_count; i++) {
        rb_running_layer *layer = &layers->layer[layers->count++];
        design_layer(layer, design, i, inputs, pool);
        layer->settings = *settings;
        layer->settings.tolerance =
            fmin(settings->tolerance * rb_from_db(rb_stage_layer(design, i).faintness),
                 rb_from_db(RB_MAX_TOLERANCE_DB));
        if (!pool->failed)
            layer->prepared = rb_prepare(&layer->design, form, &layer->settings,
                                         like ? like->layer[i].prepared : NULL);
        if (!layer->prepared)
            return false;
    }
    return !pool->failed;
}

static void add_delay(rb_running_layer *layer, rowband_form form, const rb_trajectory *trajectories,
                      const rb_settings *settings, rb_pool *pool)
{
    rb_routing *delayed = &layer->delayed;
    delayed->spread = layer->convolver.signals.routing.spread;
    delayed->groups = layer->convolver.signals.routing.groups;
    layer->undelayed = rb_pool_take(pool, delayed->inputs, sizeof(float *));
    for (size_t i = 0; layer->undelayed && i < delayed->inputs; i++)
        layer->undelayed[i] = rb_pool_take(pool, settings->block, sizeof(float));
    layer->delay = rb_pool_take(pool, 1, sizeof *layer->delay);
    if (layer->delay)
        rb_moving_delay_init(layer->delay, layer->design.arrivals, form, delayed, trajectories,
                             layer->design.axis_count, settings, pool);
}

bool rb_layers_init(rb_layers *layers, rowband_form form, const rb_trajectory *trajectories,
                    const rb_settings *settings, rb_pool *pool)
{
    for (rb_running_layer *layer = layers->layer; layer < layers->layer + layers->count; layer++) {
        if (!rb_convolver_init(&layer->convolver, layer->prepared, &layer->design, form,
                               layers->inputs, trajectories, &layer->settings, pool))
            return false;
        if (layer->design.arrivals)
            add_delay(layer, form, trajectories, settings, pool);
    }
    for (size_t output = 0; layers->count > 1 && output < layers->outputs; output++) {
        layers->sum[output] = rb_pool_take(pool, settings->block, sizeof(float));
        layers->part[output] = rb_pool_take(pool, settings->block, sizeof(float));
    }
    return !pool->failed;
}

void rb_layers_reset(rb_layers *layers)
{
    for (rb_running_layer *layer = layers->layer; layer < layers->layer + layers->count; layer++) {
        rb_convolver_reset(&layer->convolver);
        if (layer->delay)
            rb_moving_delay_reset(layer->delay);
    }
}

void rb_layers_release(rb_layers *layers)
{
    for (size_t i = 0; i < layers->count; i++)
        rb_prepared_release(layers->layer[i].prepared);
}

size_t rb_layers_lookback(const rb_layers *layers)
{
    size_t frames = 0;
    for (size_t i = 0; i < layers->count; i++) {
        const rb_arrivals *arrivals = layers->layer[i].design.arrivals;
        frames = rb_max(frames, rb_convolver_lookback(layers->layer[i].prepared));
        frames = rb_max(frames, arrivals ? arrivals->onset : 0);
    }
    return frames;
}

static void process_layer(rb_running_layer *layer, float *const *in, float *const *out,
                          size_t frames)
{
    rb_convolver_process(&layer->convolver, (const float *const *)in,
                         layer->delay ? layer->undelayed : out, frames);
    if (layer->delay)
        rb_moving_delay_process(layer->delay, (const float *const *)layer->undelayed, out, frames);
}

static void add(const rb_layers *layers, float *const *sum, float *const *part, size_t frames)
{
    for (size_t output = 0; output < layers->outputs; output++)
        layers->layer->prepared->kernels->add_scaled(sum[output], part[output], 1, frames);
}

void rb_layers_process(rb_layers *layers, float *const *sound, size_t frames)
{
    /* The first comes last, since it writes over the input. */
    for (size_t i = 1; i < layers->count; i++) {
        process_layer(&layers->layer[i], sound, i == 1 ? layers->sum : layers->part, frames);
        if (i > 1)
            add(layers, layers->sum, layers->part, frames);
    }
    process_layer(layers->layer, sound, sound, frames);
    if (layers->count > 1)
        add(layers, sound, layers->sum, frames);
}
