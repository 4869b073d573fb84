/* One block's mask as a sum of terms, each a fixed mask times a weight that varies:
 *
 *     h(n) = sum_p w_p(n) g_p
 *
 * The fixed masks g_p come from one of five bases. This file hides how their weights are found. */
#ifndef RB_ENGINE_PLAN_TERMS_H
#define RB_ENGINE_PLAN_TERMS_H

#include "engine/plan/block_curve.h"
#include "engine/plan/frame_weights.h"
#include "engine/prepare/prepared.h"

typedef enum rb_basis {
    RB_NEIGHBOURS, /* the 2 or 4 columns that are interpolated all through the block */
    RB_CELL,       /* the same in a space */
    RB_SEGMENT,    /* a segment's masks */
    RB_TOUCHED,    /* the columns on which the block dwells */
    RB_HARMONICS   /* of a bank that steps */
} rb_basis;

typedef struct rb_frame_run {
    uint32_t first, end;
} rb_frame_run;

typedef struct rb_terms {
    /* Set up once */
    const rb_prepared *prepared;
    const rb_section *section;
    size_t bands;      /* the last that a weight may hold, or RB_ALL_BANDS */
    double *band_rows; /* from rb_extension_rows(), if the bands are limited */

    /* One plan's */
    rb_basis basis;
    size_t count, frames;
    size_t partitions; /* after which all the masks are silent */
    const rb_segment *segment;
    int32_t *columns;          /* of the bases that are columns */
    rb_energy mask;            /* the least, between neighbours or over all harmonics */
    size_t phase;              /* the column that a stepping bank starts on */
    const double *polynomials; /* the weights, end to end, unless they are by frame */
    size_t powers;             /* coefficients in each */
    double centre, scale;      /* they take (coordinate - centre) scale */
    double *coordinates;       /* of each frame; on the terms path, as the polynomials take them */
    rb_frame_weights *frame_weights;
    rb_frame_run *direct; /* frames in which no term has any weight, since they go direct */
    size_t direct_runs;

    /* Scratch: a block */
    double *work;
} rb_terms;

/* The interval from column `first` to the next. */
void rb_terms_of_interval(rb_terms *terms, size_t first);
void rb_terms_of_cell(rb_terms *terms, const rb_cell *cell, const double *weights, size_t powers);
void rb_terms_of_segment(rb_terms *terms, const rb_segment *segment);
void rb_terms_of_harmonics(rb_terms *terms);

/* Raises terms.partitions to take in a column. */
void rb_terms_reach_column(rb_terms *terms, size_t column);

static inline double rb_lesser_energy(rb_energy energy)
{
    return energy.white < energy.pink ? energy.white : energy.pink;
}

/* Of a column or a harmonic, on the noise where an error in its weight would matter more, and on
 * the scale of rb_lesser_energy(terms.mask). */
double rb_term_energy(const rb_terms *terms, size_t term);

/* The weights that vary, at the tables' nodes. Harmonics need the full fit's. */
void rb_terms_at_nodes(const rb_terms *terms, const rb_block_curve *block_curve,
                       const rb_fit_tables *tables, rb_gains *gains);

/* The weight in every frame. */
void rb_term_weights(const rb_terms *terms, size_t term, float *weights);

#endif
