/* A stage's axes as api/probing.h counts them: one for each of its trajectories. */
#ifndef RB_API_POINTS_H
#define RB_API_POINTS_H

#include "engine/stage.h"

/* How many of them move the mask. Any after that is the mix. */
static inline size_t rb_mask_axes(const rb_stage_design *design)
{
    return design->space ? design->axis_count : 1;
}

static inline const rb_axis *rb_stage_axis(const rb_stage_design *design, size_t index)
{
    static const rb_axis held = {.name = "position", .unit = "", .high = 1, .to = 1};
    static const rb_axis wrapped = {.name = "position", .unit = "", .high = 1, .turn = 1, .to = 1};
    if (index >= rb_mask_axes(design))
        return &rb_mix_axis;
    if (design->space)
        return &design->axes[index];
    return design->bank->edge == RB_WRAP ? &wrapped : &held;
}

/* Axes that do not follow the plain motion stay where they are. Any thread. */
static inline void rb_point_at_position(const rb_stage *stage, double position, double *point)
{
    for (size_t i = 0; i < rb_mask_axes(stage->design); i++) {
        const rb_axis *axis = rb_stage_axis(stage->design, i);
        point[i] = axis->motion || axis->from == axis->to
                       ? rb_trajectory_shown(&stage->trajectories[i])
                       : axis->from + (axis->to - axis->from) * position;
    }
}

/* A motion's positions at `count` frames, into every `stride`th value. False if memory is short. */
bool rb_sample_motion(const rb_motion *motion, int64_t first, size_t step, size_t count,
                      double *values, size_t stride);

#endif
