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
        rb_bank_free(design->stages[i].bank);
        rb_motion_free(design->stages[i].motion);
    }
    free(design);
}
