/* The cost model, in rough nanoseconds for one block of one channel. Only its ratios matter.
 * `rowband_bench paths` shows how well it chooses. */
#ifndef RB_ENGINE_PREPARE_COST_H
#define RB_ENGINE_PREPARE_COST_H

#include "dsp/kernels.h"

typedef struct rb_costs {
    double transform;     /* one, either way */
    double products;      /* of one term, over all partitions */
    double load;          /* transforming all the partitions of a column */
    double stencil;       /* of one term, at a usual reach */
    double fit;           /* finding that stencil */
    double weights;       /* one term's, for every frame */
    double frame_weights; /* every frame's columns */
    double direct;        /* the whole block */
} rb_costs;

/* For `taps` of a mask that mixes `rows` columns. */
rb_costs rb_costs_of(size_t block, size_t taps, size_t rows, const rb_kernels *kernels);

static inline double rb_cost_still(const rb_costs *costs)
{
    return 2 * costs->transform + costs->products;
}

static inline double rb_cost_bands(const rb_costs *costs, double terms)
{
    return 2 * costs->transform + terms * (costs->products + costs->stencil + costs->fit);
}

static inline double rb_cost_terms(const rb_costs *costs, double terms)
{
    return costs->transform + terms * (costs->products + costs->transform + costs->weights);
}

#endif
