/* The columns that each frame of a block mixes, and their weights. */
#ifndef RB_ENGINE_BLENDS_H
#define RB_ENGINE_BLENDS_H

#include "base/memory.h"
#include "dsp/kernels.h"
#include "mask/bank.h"

typedef struct rb_blends {
    size_t frames;
    size_t rows; /* 1, 2 or 4 */
    int32_t *column[4];
    float *weight[4];
    const rb_kernels *kernels;
} rb_blends;

void rb_blends_init(rb_blends *blends, const rb_bank *bank, size_t block, const rb_kernels *kernels,
                    rb_pool *pool);
void rb_blends_fill(rb_blends *blends, const rb_bank *bank, const double *coordinates,
                    size_t frames);

/* Lists the columns in use, but gives up at `limit` and returns one more. `seen` has a zero for
 * every column, and is left so. */
size_t rb_blends_touched(const rb_blends *blends, int32_t *columns, size_t limit, bool *seen);

/* One column's weight in each frame. */
void rb_blends_weights(const rb_blends *blends, int32_t column, float *weights);

#endif
