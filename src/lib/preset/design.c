#include "preset/design.h"

#include <stdlib.h>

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
        rb_space_free(stage->space);
        for (size_t axis = 0; axis < RB_MAX_AXES; axis++)
            rb_motion_free(stage->axes[axis].motion);
        free(stage->routes);
    }
    free(design);
}
