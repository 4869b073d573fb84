/* What the error bounds and the cost model need to know of a bank. */
#ifndef RB_ENGINE_PREPARE_MEASURES_H
#define RB_ENGINE_PREPARE_MEASURES_H

#include "base/memory.h"
#include "dsp/kernels.h"
#include "mask/bank.h"

/* For each column, the least energy of the mask between it and the next, in the quietest channel
 * that is not silent throughout; 0 if they come near to cancelling. */
const double *rb_least_energies(const rb_bank *bank, const rb_kernels *kernels, rb_pool *pool);

/* A bank seen as a sinusoid along its columns. */
typedef struct rb_roughness {
    double size;  /* relative to the mask */
    double angle; /* radians a column */
} rb_roughness;

rb_roughness rb_roughness_of(const rb_bank *bank);

#endif
