/* A comb that cannot see its way through a space has no tail, so its head is long, and nearly all
 * its cost is in reading the columns' spectra. But the later partitions meet only sound that is
 * already in. So while a column's are at hand, their sums for the next few blocks are made too.
 * The columns take turns at that, and it is the same work whatever their weights come to be. */
#ifndef RB_ENGINE_RUN_COLUMN_SUMS_H
#define RB_ENGINE_RUN_COLUMN_SUMS_H

#include "engine/run/state.h"

/* NULL if the section would gain nothing. */
rb_column_sums *rb_column_sums_new(const rb_section_state *state, rb_pool *pool);
void rb_column_sums_reset(rb_section_state *state);

/* This block's sum over a term's later partitions, with the count of the others left in
 * *partitions; or NULL. */
const float *rb_column_sum(rb_section_state *state, const rb_route *route, size_t term,
                           size_t *partitions);

#endif
