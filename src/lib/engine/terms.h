/* The terms of a plan: the filter and the weight of each, whatever its basis. */
#ifndef RB_ENGINE_TERMS_H
#define RB_ENGINE_TERMS_H

#include "engine/plan.h"

void rb_terms_of_cell(rb_plan *plan, size_t cell);
void rb_terms_of_segment(rb_plan *plan, const rb_segment *segment);

/* True if the weight is 1 throughout, so that the term needs no stencil. */
static inline bool rb_term_is_plain(const rb_plan *plan, size_t term)
{
    return plan->path == RB_STILL || (term == 0 && plan->basis == RB_SEGMENT);
}

/* The spectra of the term's first channel. */
static inline const float *rb_term_spectra(const rb_plan *plan, size_t term)
{
    const rb_section *section = plan->section;
    size_t size = rb_spectra_size(&section->partitions);
    if (plan->basis == RB_SEGMENT)
        return plan->segment->spectra + term * size;
    if (plan->basis == RB_HARMONICS)
        return section->harmonics.spectra + term * size;
    return section->columns.spectra + (size_t)plan->columns[term] * size;
}

/* Of a column or a harmonic. */
double rb_term_norm(const rb_plan *plan, size_t term);

/* The weights that are not plain, at the tables' nodes. Harmonics need the full fit's. */
void rb_terms_at_nodes(const rb_plan *plan, const rb_fit_tables *tables, rb_gains *gains);

/* The weight in every frame. */
void rb_term_weights(const rb_plan *plan, size_t term, float *weights);

#endif
