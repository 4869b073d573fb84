#include "preset/design.h"

#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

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

rb_layer rb_stage_layer(const rb_stage_design *stage, size_t index)
{
    return index > 0 ? stage->added[index - 1]
                     : (rb_layer){stage->bank, stage->space, stage->arrivals, 0, 0};
}

size_t rb_stage_taps(const rb_stage_design *stage)
{
    size_t taps = 0;
    for (size_t i = 0; i <= stage->added_count; i++) {
        rb_layer layer = rb_stage_layer(stage, i);
        taps = rb_max(taps, rb_layer_taps(&layer));
    }
    return taps;
}

size_t rb_stage_bytes(const rb_stage_design *stage)
{
    size_t bytes = 0;
    for (size_t i = 0; i <= stage->added_count; i++) {
        rb_layer layer = rb_stage_layer(stage, i);
        bytes += rb_layer_bytes(&layer);
    }
    return bytes;
}

void rb_stage_column(const rb_stage_design *stage, size_t column, size_t channel, float *taps)
{
    memset(taps, 0, rb_stage_taps(stage) * sizeof *taps);
    for (size_t i = 0; i <= stage->added_count; i++) {
        rb_layer layer = rb_stage_layer(stage, i);
        rb_layer_add_column(&layer, column, channel, 1, taps);
    }
}

void rb_stage_mask_at(const rb_stage_design *stage, size_t source, size_t channel,
                      const double *point, float *taps)
{
    memset(taps, 0, rb_stage_taps(stage) * sizeof *taps);
    for (size_t i = 0; i <= stage->added_count; i++) {
        rb_layer layer = rb_stage_layer(stage, i);
        rb_layer_add_mask(&layer, source, channel, point, taps);
    }
}

void rb_stage_free_motions(rb_stage_design *stage)
{
    rb_motion_free(stage->motion);
    rb_motion_free(stage->mix_motion);
    for (size_t axis = 0; axis < RB_MAX_AXES; axis++)
        rb_motion_free(stage->axes[axis].motion);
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
        for (size_t k = 0; k <= stage->added_count; k++) {
            rb_layer layer = rb_stage_layer(stage, k);
            rb_layer_release(&layer);
        }
        rb_stage_free_motions(stage);
        free(stage->measured);
        free(stage->routes);
    }
    free(design);
}
