/* A plan: how one section is to filter some frames of a block, usually all. The planner writes it,
 * and it is all that the code in engine/run knows of positions. */
#ifndef RB_ENGINE_PLAN_PLAN_H
#define RB_ENGINE_PLAN_PLAN_H

#include "engine/plan/terms.h"

/* In the order of the ROWBAND_BLOCKS_ properties. */
typedef enum rb_path {
    RB_STILL,  /* one fixed mask */
    RB_BANDS,  /* terms, weighted in the spectrum by stencils: Lemma 4.5 */
    RB_TERMS,  /* terms, weighted in time, with an FFT for each; some frames may go direct */
    RB_DIRECT, /* the definition, with no terms */
    RB_PATHS
} rb_path;

typedef struct rb_plan {
    size_t from; /* the frame of the block that is the plan's first */
    rb_path path;
    bool still;          /* the position does not move, whatever the path */
    const rb_cell *rest; /* the columns there, and their weights */
    rb_terms terms;
    size_t reach; /* of the longest stencil */
    rb_stencil stencil[RB_MAX_TERMS];
} rb_plan;

/* True if the term's weight is 1 throughout, so that it needs no stencil. */
static inline bool rb_term_is_plain(const rb_plan *plan, size_t term)
{
    return plan->path == RB_STILL || (term == 0 && plan->terms.basis == RB_SEGMENT);
}

#endif
