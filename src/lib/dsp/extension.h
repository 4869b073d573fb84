/* Fourier extension: a gain that matters only over one block, as a few bands of a window at least
 * twice as long. It is free to do anything in the rest, so the error falls some 15 dB a band. */
#ifndef RB_DSP_EXTENSION_H
#define RB_DSP_EXTENSION_H

#include "dsp/kernels.h"

/* For the `fit` kernel, which takes a gain's values at the tables' nodes. */
void rb_extension_init(rb_fit_tables *tables, size_t orders, size_t block, size_t bins);

/* Writes 2 bands + 1 orthonormal rows of `block` > 2 bands values. The first 2k + 1 of them span
 * bands 0 to k over the block's frames. */
void rb_extension_rows(double *rows, size_t block, size_t bins, size_t bands);

/* Takes one such row's share out of `values`, and returns its coefficient. */
double rb_extension_remove(double *values, const double *row, size_t block);

#endif
