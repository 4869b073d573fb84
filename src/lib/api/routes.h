/* The routes of a stage, for the program's measure of the gain. They are not exported. */
#ifndef RB_API_ROUTES_H
#define RB_API_ROUTES_H

#include <rowband/rowband.h>

#include <stdbool.h>

typedef struct rb_route_view {
    size_t output;
    size_t channel, source; /* of the mask, and of its space */
    bool with_dry;          /* its input is the one that its output mixes in */
} rb_route_view;

/* 0 if each output is just one input through one channel of the mask. */
size_t rb_mixed_routes(const rowband_engine *engine, size_t stage);

rb_route_view rb_route_at(const rowband_engine *engine, size_t stage, size_t index);

/* As rowband_stage_mask_at(), for any of several speakers. False if the point is not finite. */
bool rb_route_mask_at(const rowband_engine *engine, size_t stage, rb_route_view route,
                      const double *point, float *taps);

#endif
