/* A bank that steps a column a sample is periodic, and is the sum of its own bands (Lemma 4.2):
 *
 *     h(n) = sum_k a_k cos(2 pi k n / M) + b_k sin(2 pi k n / M)                               */
#ifndef RB_ENGINE_PREPARE_HARMONICS_H
#define RB_ENGINE_PREPARE_HARMONICS_H

#include "dsp/kernels.h"
#include "mask/bank.h"

#define RB_MAX_HARMONICS 16

typedef struct rb_harmonics {
    rb_bank *terms; /* each a_k or b_k that matters, as a column; NULL if there are too many */
    size_t band[RB_MAX_HARMONICS];
    bool sine[RB_MAX_HARMONICS];
    double energy; /* the mean of the columns' */
} rb_harmonics;

/* Leaves out terms whose joint size is `tolerance` of the mask at most. False if memory is short,
 * here and below. */
bool rb_harmonics_find(rb_harmonics *harmonics, const rb_bank *bank, double tolerance);

/* Writes the mean energy of each a_k and b_k in turn, for k to M / 2, over every `stride`th tap. */
bool rb_harmonics_energies(const rb_bank *bank, size_t stride, double *energies);

/* A copy of the bank with bands 0 to `last` alone. */
rb_bank *rb_harmonics_keep(const rb_bank *bank, size_t last);

#endif
