/* What the error bounds and the cost model need to know of a bank. */
#ifndef RB_ENGINE_PREPARE_MEASURES_H
#define RB_ENGINE_PREPARE_MEASURES_H

#include "engine/prepare/pyramid.h"
#include "mask/bank.h"

typedef struct rb_tap_range {
    size_t block, first_tap, taps;
} rb_tap_range;

/* How many taps of a range come before a column's end. */
static inline size_t rb_taps_within(const rb_bank *bank, size_t column, rb_tap_range range)
{
    size_t end = rb_bank_start(bank, column) + rb_bank_length(bank, column);
    size_t taps = end > range.first_tap ? end - range.first_tap : 0;
    return taps < range.taps ? taps : range.taps;
}

/* A few taps that each column has at its own place, as for a moving delay. */
static inline bool rb_is_narrow(const rb_bank *bank)
{
    return bank->starts && !bank->stored;
}

/* Writes a column's taps within a range, and the levels above them. */
void rb_column_pyramid(const rb_pyramid *pyramid, const rb_bank *bank, size_t column,
                       size_t channel, rb_tap_range range, float *levels);

/* For each column, the least energies of the mask between it and the next, in the quietest channel
 * that is not silent throughout; 0 if they come near to cancelling. */
const rb_energy *rb_least_energies(const rb_bank *bank, double rate, const rb_kernels *kernels,
                                   rb_pool *pool);

/* For each column, a bound on the energies of a range of its taps, over all channels. */
const rb_energy *rb_column_energies(const rb_bank *bank, rb_tap_range range, double rate,
                                    const rb_kernels *kernels, rb_pool *pool);

/* The root of each column's white energy. */
const float *rb_column_norms(const rb_bank *bank, const rb_kernels *kernels, rb_pool *pool);

/* A bank seen as a sinusoid along its columns. */
typedef struct rb_roughness {
    double size;  /* relative to the mask */
    double angle; /* radians a column */
} rb_roughness;

rb_roughness rb_roughness_of(const rb_bank *bank);

#endif
