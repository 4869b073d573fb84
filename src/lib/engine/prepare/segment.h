/* A segment: a stretch of a smooth bank as a few fixed masks, with polynomial weights.
 *
 *     h(u) = g_0 + sum_p w_p(x) g_p,    x from -1 to 1 across the stretch
 *
 * The stretch is expanded in Chebyshev polynomials of x. g_0 is the mean. The other masks are made
 * orthonormal from the largest coefficients, one by one, until what is left is within the
 * tolerance; that is measured at every column, and between columns. What they leave out is at right
 * angles to them, so that error and those of all the weights add as energies.
 *
 * Sizes and angles are those of a mask's taps with the low levels of its pyramid beside them
 * (pyramid.h), so that the tolerance holds on pink noise too. */
#ifndef RB_ENGINE_PREPARE_SEGMENT_H
#define RB_ENGINE_PREPARE_SEGMENT_H

#include "engine/prepare/partitions.h"

#define RB_SEGMENT_NODES 20
#define RB_SEGMENT_TERMS 16

typedef struct rb_segment {
    float low, high;       /* the coordinates that it covers */
    uint16_t terms;        /* 0 if it is not kept */
    uint16_t powers;       /* of x, in each weight */
    uint32_t partitions;   /* of each channel, after which its masks are silent */
    float spare;           /* the error that is left for the weights */
    float slope;           /* bounds the mask's change over one column */
    const double *weights; /* w_1's coefficients, then w_2's, and so on */
    const float *spectra;  /* straight after the weights */
} rb_segment;

static inline bool rb_segment_serves(const rb_segment *segment, double low, double high)
{
    return segment && low >= segment->low && high <= segment->high && segment->terms > 0;
}

/* The mask may be off by sqrt(least[interval]) * tolerance, on each noise. */
typedef struct rb_segmenter {
    /* Set up once */
    const rb_partitions *partitions;
    const rb_bank *bank;
    const rb_kernels *kernels;
    const rb_energy *least;
    double tolerance;
    rb_pyramid pyramid;
    float *lows;     /* the low levels of each channel of each column */
    size_t low_size; /* of those */

    /* One segment's. A mask has each channel's taps, and then each channel's low levels. */
    size_t taps, row, size;
    float *low_gains;
    double most_gain;                     /* of a mask's energy over that of its taps alone */
    const float *basis[RB_SEGMENT_TERMS]; /* each takes the place of a term of the series */
    /* Weight p is the sum of share[p][d] T_d(x). */
    double share[RB_SEGMENT_TERMS][RB_SEGMENT_NODES];

    /* Scratch */
    float *masks, *series, *work;
} rb_segmenter;

void rb_segmenter_init(rb_segmenter *segmenter, const rb_partitions *partitions,
                       const rb_workload *load, const rb_energy *least, double tolerance,
                       rb_pool *scratch);

/* Fills in a segment that has its `low` and `high`, if `most_terms` are enough for it. */
void rb_segment_build(rb_segment *segment, rb_segmenter *segmenter, size_t most_terms,
                      rb_pool *pool);

#endif
