/* One level's taps as spectra: for each channel, one for each partition of a block's length. */
#ifndef RB_ENGINE_PARTITIONS_H
#define RB_ENGINE_PARTITIONS_H

#include "dsp/transform.h"
#include "engine/layout.h"

typedef struct rb_partitions {
    rb_extent extent;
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

/* A level's taps of one mask, channel after channel, each padded to whole vectors. */
size_t rb_slice_size(const rb_partitions *partitions);
void rb_slice_of_blend(const rb_partitions *partitions, const rb_bank *bank, const rb_blend *blend,
                       float *slice);

/* `work` is three spectra long. */
void rb_slice_to_spectra(const rb_partitions *partitions, const float *slice, float *spectra,
                         float *work);

/* The spectra of all the columns of a bank, and the norm of each. */
typedef struct rb_columns {
    float *spectra;
    double *norms;
} rb_columns;

rb_columns rb_columns_of(const rb_partitions *partitions, const rb_bank *bank, rb_pool *pool);

#endif
