#include "preset/design.h"

#include "base/numbers.h"

#include <stdlib.h>

const rb_axis rb_mix_axis = {.name = "mix", .unit = "", .high = 1, .to = 1};

size_t rb_stage_outputs(const rb_stage_design *stage, size_t inputs)
{
    if (stage->routes) {
        size_t outputs = 0;
        for (size_t i = 0; i < stage->route_count; i++) {
            if (stage->routes[i].input >= inputs)
                return 0;
            outputs = rb_max(outputs, stage->routes[i].output + 1);
        }
        return outputs;
    }
    size_t masks = stage->bank->channels;
    if (masks == 1 || masks == inputs || (inputs == 2 && masks == 4))
        return inputs;
    return inputs == 1 ? masks : 0;
}

rb_design *rb_design_new(double rate, rowband_error *error)
{
    rb_design *design = calloc(1, sizeof *design);
    if (!design) {
        rb_fail_memory(error);
        return NULL;
    }
    atomic_init(&design->owners, 1);
    design->rate = rate;
    design->mix = 1;
    for (size_t i = 0; i < RB_MAX_STAGES; i++)
        design->stages[i].mix = 1;
    return design;
}

rb_design *rb_design_share(rb_design *design)
{
    atomic_fetch_add(&design->owners, 1);
    return design;
}

void rb_design_release(rb_design *design)
{
    if (!design || atomic_fetch_sub(&design->owners, 1) > 1)
        return;
    for (size_t i = 0; i < RB_MAX_STAGES; i++) {
        rb_stage_design *stage = &design->stages[i];
        rb_bank_free(stage->bank);
        rb_motion_free(stage->motion);
        rb_motion_free(stage->mix_motion);
        rb_space_free(stage->space);
        for (size_t axis = 0; axis < RB_MAX_AXES; axis++)
            rb_motion_free(stage->axes[axis].motion);
        free(stage->routes);
    }
    free(design);
}
