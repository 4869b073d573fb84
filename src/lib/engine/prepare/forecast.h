/* The memory that an engine will take for a stage, before its bank exists. */
#ifndef RB_ENGINE_PREPARE_FORECAST_H
#define RB_ENGINE_PREPARE_FORECAST_H

#include <stdbool.h>
#include <stddef.h>

typedef struct rb_stage_size {
    size_t taps, columns, channels; /* of the bank */
    size_t bank_bytes;
    size_t inputs, outputs;
    bool is_tiled;
} rb_stage_size;

/* Bytes beyond the bank's own, within a factor of two. A block of 0 is still to be chosen. */
double rb_engine_forecast(const rb_stage_size *stage, size_t block);

#endif
