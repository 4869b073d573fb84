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
const float *rb_term_spectra(const rb_plan *plan, size_t term);
double rb_term_norm(const rb_plan *plan, size_t term);

/* The weight at the extension's nodes, where polynomials take the values `at`. */
void rb_term_at_nodes(const rb_plan *plan, size_t term, const double *at, double *weights);

/* The weight in every frame. */
void rb_term_weights(const rb_plan *plan, size_t term, float *weights);

#endif
