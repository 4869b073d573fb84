/* What the program's pictures and measures need beyond rowband/inspect.h: a stage's points and
 * routes. None of it is exported, so it is free to change. Any thread. */
#ifndef RB_API_PROBING_H
#define RB_API_PROBING_H

#include <rowband/inspect.h>

#include <stdbool.h>

/* A stage's point has a value for each of its axes. A mask whose columns lie evenly along a line
 * has one, called "position". The last is "mix" if the stage's `motion` names that. */
#define RB_MAX_POINT_AXES 9

/* NULL past the last. */
const char *rb_point_axis_name(const rowband_engine *engine, size_t stage, size_t axis);

/* As rowband_axis_get(), for this stage alone. */
double rb_point_axis_get(const rowband_engine *engine, size_t stage, size_t axis,
                         rowband_axis_property property);

/* As rowband_stage_motion(), with a point for each frame. False if memory is short. */
bool rb_points_of_motion(const rowband_engine *engine, size_t stage, int64_t first, size_t step,
                         size_t count, double *points);

/* Where a column was measured. False if the mask does not say. */
bool rb_point_of_column(const rowband_engine *engine, size_t stage, size_t column, double *point);

typedef struct rb_route_view {
    size_t output;
    size_t channel, source; /* of the mask, and of its space */
    bool with_dry;          /* its input is the one that its output mixes in */
} rb_route_view;

/* 0 if each output is just one input through one channel of the mask. */
size_t rb_mixed_routes(const rowband_engine *engine, size_t stage);

rb_route_view rb_route_at(const rowband_engine *engine, size_t stage, size_t index);

/* As rowband_stage_mask(), at a point. A zeroed route is the first speaker's first channel. False
 * if the point is not finite. */
bool rb_route_mask_at(const rowband_engine *engine, size_t stage, rb_route_view route,
                      const double *point, float *taps);

#endif
