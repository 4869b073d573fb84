/* A polynomial through a block of positions that no motion could foretell. */
#ifndef RB_ENGINE_PLAN_CURVE_FIT_H
#define RB_ENGINE_PLAN_CURVE_FIT_H

#include "base/memory.h"
#include "dsp/kernels.h"
#include "motion/motion.h"

#define RB_FIT_TERMS 8

typedef struct rb_curve_fitter {
    size_t block;
    double *times; /* of each frame, from -1 to 1 */
    size_t frame[RB_FIT_TERMS];
    const rb_kernels *kernels;
} rb_curve_fitter;

void rb_curve_fitter_init(rb_curve_fitter *fitter, size_t block, const rb_kernels *kernels,
                          rb_pool *pool);

/* The curve's error is measured at every frame. `work` holds a block. */
void rb_curve_fit(const rb_curve_fitter *fitter, const double *positions, double *work,
                  rb_curve *curve);

void rb_find_range(const double *values, size_t count, double *low, double *high);

#endif
