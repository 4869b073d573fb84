/* The columns that each frame of a plan is interpolated from, and their weights. */
#ifndef RB_ENGINE_PLAN_FRAME_WEIGHTS_H
#define RB_ENGINE_PLAN_FRAME_WEIGHTS_H

#include "base/memory.h"
#include "dsp/kernels.h"
#include "mask/bank.h"
#include "mask/space.h"

typedef struct rb_frame_weights {
    size_t frames, rows;
    /* Runs of frames that have the same columns, once they have been found. */
    size_t runs;
    uint32_t *run_end;
    const rb_kernels *kernels;
    int32_t *column[RB_MAX_CELL_COLUMNS];
    float *weight[RB_MAX_CELL_COLUMNS];
} rb_frame_weights;

void rb_frame_weights_init(rb_frame_weights *frame_weights, size_t rows, size_t block,
                           const rb_kernels *kernels, rb_pool *pool);

/* From coordinates along a bank. It leaves no runs. */
void rb_frame_weights_fill(rb_frame_weights *frame_weights, const rb_bank *bank,
                           const double *coordinates, size_t frames);
void rb_frame_weights_find_runs(rb_frame_weights *frame_weights);

/* One column's weight in each frame. */
void rb_frame_weights_weights(const rb_frame_weights *frame_weights, int32_t column,
                              float *weights);

#endif
