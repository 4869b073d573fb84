/* The columns that each frame of a block is interpolated from, and their weights. */
#ifndef RB_ENGINE_PLAN_FRAME_WEIGHTS_H
#define RB_ENGINE_PLAN_FRAME_WEIGHTS_H

#include "base/memory.h"
#include "dsp/kernels.h"
#include "mask/bank.h"

typedef struct rb_frame_weights {
    size_t frames;
    size_t rows; /* 1, 2 or 4 */
    int32_t *column[4];
    float *weight[4];
    const rb_kernels *kernels;
} rb_frame_weights;

void rb_frame_weights_init(rb_frame_weights *frame_weights, const rb_bank *bank, size_t block,
                           const rb_kernels *kernels, rb_pool *pool);
void rb_frame_weights_fill(rb_frame_weights *frame_weights, const rb_bank *bank,
                           const double *coordinates, size_t frames);

/* Lists the columns in use, but gives up at `limit` and returns one more. `seen` has a zero for
 * every column, and is left so. */
size_t rb_frame_weights_touched(const rb_frame_weights *frame_weights, int32_t *columns,
                                size_t limit, bool *seen);

/* One column's weight in each frame. */
void rb_frame_weights_weights(const rb_frame_weights *frame_weights, int32_t column,
                              float *weights);

#endif
