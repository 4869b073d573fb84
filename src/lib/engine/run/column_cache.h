/* The spectra of the columns that a section has used lately.
 *
 * A large bank would take twice its own memory as spectra, and long to start, though a motion needs
 * only the columns that it is near. So a column is transformed when a plan first asks for it, into
 * the slot that was filled longest ago. The planner counts that in a term's price. */
#ifndef RB_ENGINE_RUN_COLUMN_CACHE_H
#define RB_ENGINE_RUN_COLUMN_CACHE_H

#include "engine/prepare/partitions.h"

typedef struct rb_cache_slot {
    int32_t column; /* or -1 */
    uint32_t round; /* in which it was last asked for */
} rb_cache_slot;

typedef struct rb_column_cache {
    size_t slots, size; /* floats in each */
    float *spectra;
    rb_cache_slot *slot;
    int32_t *slot_of; /* for each column; or -1 */
    size_t oldest;
    uint32_t round;

    /* The slots that were given a new column in this round, and are still to be filled. */
    size_t *fresh;
    size_t fresh_count;
} rb_column_cache;

void rb_column_cache_init(rb_column_cache *cache, const rb_partitions *partitions, size_t columns,
                          size_t slots, rb_pool *pool);
void rb_column_cache_clear(rb_column_cache *cache);

/* No column that is asked for in a round pushes another out, so there may be `slots` of them. */
static inline void rb_column_cache_next_round(rb_column_cache *cache)
{
    cache->round++;
    cache->fresh_count = 0;
}

/* Where a column's spectra are, or will be once the fresh slots are filled. */
const float *rb_column_cache_ask(rb_column_cache *cache, size_t column);

#endif
