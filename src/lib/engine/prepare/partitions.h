/* One section's taps as spectra: for each channel, one for each partition of a block's length. */
#ifndef RB_ENGINE_PREPARE_PARTITIONS_H
#define RB_ENGINE_PREPARE_PARTITIONS_H

#include "dsp/transform.h"
#include "engine/prepare/layout.h"

typedef struct rb_partitions {
    rb_tap_range range;
    size_t count, channels;
    rb_transform transform;
} rb_partitions;

/* Floats in one spectrum, and in all those of a mask. */
static inline size_t rb_spectrum_size(const rb_partitions *partitions)
{
    return 2 * partitions->transform.bins;
}

static inline size_t rb_spectra_size(const rb_partitions *partitions)
{
    return partitions->channels * partitions->count * rb_spectrum_size(partitions);
}

/* The spectrum of one partition, which has `count` taps from its `lead`th and is silent elsewhere.
 * `padded` is one spectrum long, and `work` two. */
void rb_transform_partition(const rb_partitions *partitions, const float *taps, size_t lead,
                            size_t count, float *spectrum, float *padded, float *work);

/* The same for the `index`th of all a column's spectra. */
void rb_transform_column(const rb_partitions *partitions, const rb_bank *bank, size_t column,
                         size_t index, float *spectra, float *padded, float *work);

/* The spectra of all the columns of a bank. */
const float *rb_transform_bank(const rb_partitions *partitions, const rb_bank *bank, rb_pool *pool);

/* A bank of one channel may keep only the spectra that are not silent. This is one column's. */
typedef struct rb_kept {
    size_t first, end;    /* partitions */
    const float *spectra; /* where partition 0 would be */
} rb_kept;

#define RB_MOST_KEPT_BYTES                                                                         \
    ((size_t)128 << 20) /* of one section; more are made as they are used                          \
                         */

size_t rb_kept_bytes(const rb_partitions *partitions, const rb_bank *bank);
/* One for each column. */
const rb_kept *rb_transform_and_keep(const rb_partitions *partitions, const rb_bank *bank,
                                     rb_pool *pool);

#endif
