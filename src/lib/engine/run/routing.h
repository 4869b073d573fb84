/* A convolver's routes, in the order in which they are run, and the groups that move together. */
#ifndef RB_ENGINE_RUN_ROUTING_H
#define RB_ENGINE_RUN_ROUTING_H

#include "engine/plan/trajectory.h"
#include "preset/design.h"

typedef struct rb_routing {
    size_t inputs, outputs;
    size_t count;
    rb_route *route;
    size_t spread; /* sets of positions: one, or one for each output */
    size_t groups; /* that many for each source */
} rb_routing;

/* Routes that share a transform come together: those to one output if `by_output`, and else those
 * from one input in one group. */
void rb_routing_init(rb_routing *routing, const rb_stage_design *design, size_t inputs,
                     size_t spread, bool by_output, rb_pool *pool);

static inline size_t rb_group_of(const rb_routing *routing, const rb_route *route)
{
    if (routing->spread == 1)
        return route->source;
    return route->source * routing->spread + route->output % routing->spread;
}

#endif
