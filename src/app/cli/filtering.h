/* A whole sound through an engine, aligned with its input, in bounded memory. */
#ifndef RB_CLI_FILTERING_H
#define RB_CLI_FILTERING_H

#include "cli/side.h"

typedef struct rb_filtering {
    rowband_engine *engine; /* fresh */
    size_t channels;        /* of the input */
    bool keeps_tail;
    void *context;
    /* Gives fewer than `capacity` frames only at the end. */
    bool (*read)(void *context, float *samples, size_t capacity, size_t *frames,
                 rowband_error *error);
    bool (*write)(void *context, const float *samples, size_t frames, rowband_error *error);
    rb_side *side; /* or NULL */
} rb_filtering;

enum {
    RB_PATH_COUNT = ROWBAND_BLOCKS_DIRECT - ROWBAND_BLOCKS_STILL + 1
};

typedef struct rb_filtering_result {
    double engine_seconds;
    double blocks[RB_PATH_COUNT]; /* from ROWBAND_BLOCKS_STILL on */
    double bad_samples, bad_positions;
    bool cut_tail; /* the ring-out that was left off could be heard */
} rb_filtering_result;

bool rb_filter_sound(const rb_filtering *filtering, rb_filtering_result *result,
                     rowband_error *error);

#endif
