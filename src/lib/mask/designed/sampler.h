/* Making a bank from a mask that can be designed at any position. */
#ifndef RB_MASK_DESIGNED_SAMPLER_H
#define RB_MASK_DESIGNED_SAMPLER_H

#include "mask/designed/even_columns.h"
#include "mask/designed/target.h"

/* The most that a designer spends on the columns of one axis. */
#define RB_MAX_DESIGNED_BYTES ((size_t)128 << 20)

/* A one-channel cubic bank with as few columns as meet the target. If memory runs out first, or
 * the mask has a corner that no cubic can follow, it warns and does its best. NULL on failure. */
rb_bank *rb_sample_columns(const rb_column_maker *maker, const rb_target *target);

#endif
