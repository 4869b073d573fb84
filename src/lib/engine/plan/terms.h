/* One block's mask as a sum of terms, each a fixed mask times a weight that varies:
 *
 *     h(n) = sum_p w_p(n) g_p
 *
 * The fixed masks g_p come from one of four bases. This file hides which, so that the code that
 * runs a block asks only for a term's spectra and its weight. */
#ifndef RB_ENGINE_PLAN_TERMS_H
#define RB_ENGINE_PLAN_TERMS_H

#include "engine/plan/block_curve.h"
#include "engine/plan/frame_weights.h"
#include "engine/prepare/prepared.h"

typedef enum rb_basis {
    RB_NEIGHBOURS, /* the 2 or 4 columns that are interpolated all through the block */
    RB_SEGMENT,    /* a segment's masks */
    RB_TOUCHED,    /* every column that the block touches */
    RB_HARMONICS   /* of a bank that steps */
} rb_basis;

typedef struct rb_terms {
    /* Set up once */
    const rb_prepared *prepared;
    const rb_section *section;
    size_t bands;      /* the last that a weight may hold, or RB_ALL_BANDS */
    double *band_rows; /* from rb_extension_rows(), if the bands are limited */

    /* One block's */
    rb_basis basis;
    size_t count, frames;
    const rb_segment *segment;
    int32_t *columns;          /* the neighbours, or those touched */
    size_t phase;              /* the column that a stepping bank starts on */
    const double *polynomials; /* the weights of neighbours or of a segment, end to end */
    size_t powers;             /* coefficients in each */
    double centre, scale;      /* they take (coordinate - centre) scale */
    double *coordinates;       /* of each frame; on the terms path, as the polynomials take them */
    rb_frame_weights frame_weights;

    /* Scratch: a block */
    double *work;
} rb_terms;

/* The interval from column `first` to the next. */
void rb_terms_of_interval(rb_terms *terms, size_t first);
void rb_terms_of_segment(rb_terms *terms, const rb_segment *segment);

/* The spectra of the term's first channel. */
static inline const float *rb_term_spectra(const rb_terms *terms, size_t term)
{
    const rb_section *section = terms->section;
    size_t size = rb_spectra_size(&section->partitions);
    if (terms->basis == RB_SEGMENT)
        return terms->segment->spectra + term * size;
    if (terms->basis == RB_HARMONICS)
        return section->harmonics.spectra + term * size;
    return section->columns.spectra + (size_t)terms->columns[term] * size;
}

/* Of a column or a harmonic. */
double rb_term_norm(const rb_terms *terms, size_t term);

/* The weights that vary, at the tables' nodes. Harmonics need the full fit's. */
void rb_terms_at_nodes(const rb_terms *terms, const rb_block_curve *block_curve,
                       const rb_fit_tables *tables, rb_gains *gains);

/* The weight in every frame. */
void rb_term_weights(const rb_terms *terms, size_t term, float *weights);

#endif
