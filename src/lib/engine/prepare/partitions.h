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

/* A section's taps of one mask, channel after channel, each padded to whole vectors. */
size_t rb_section_taps_size(const rb_partitions *partitions);
void rb_interpolate_taps(const rb_partitions *partitions, const rb_bank *bank,
                         const rb_column_weights *columns, float *mask);

/* `work` is three spectra long. */
void rb_taps_to_spectra(const rb_partitions *partitions, const float *mask, float *spectra,
                        float *work);

/* The spectra of all the columns of a bank, and the norm of each. */
typedef struct rb_columns {
    float *spectra;
    double *norms;
} rb_columns;

rb_columns rb_columns_of(const rb_partitions *partitions, const rb_bank *bank, rb_pool *pool);

#endif
