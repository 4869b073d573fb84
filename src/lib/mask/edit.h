/* Whole-bank edits, for banks that are neither windowed nor ragged. */
#ifndef RB_MASK_EDIT_H
#define RB_MASK_EDIT_H

#include "mask/bank.h"

/* A zeroed bank of `taps` that is otherwise like `bank`. NULL on failure. */
rb_bank *rb_bank_like(const rb_bank *bank, size_t taps, rowband_error *error);

/* The taps first..end - 1 outside which nothing exceeds `share` of the bank's peak. A silent bank
 * gives first = taps and end = 0. */
void rb_bank_extent(const rb_bank *bank, double share, size_t *first, size_t *end);

/* A new bank of the taps first..end - 1. Its origin is the same tap, or the nearest that is left.
 * NULL on failure. */
rb_bank *rb_bank_crop(const rb_bank *bank, size_t first, size_t end, rowband_error *error);

/* The energy of a column, as a mean over its channels. */
double rb_bank_column_energy(const rb_bank *bank, size_t column);
void rb_bank_scale_column(rb_bank *bank, size_t column, double gain);

#endif
