/* The spectra of the columns that a section has used lately.
 *
 * A large bank would take twice its own memory as spectra, and long to start, though a motion needs
 * only the columns that it is near. So a column is transformed when it is first asked for, into a
 * slot that has not been used for a while. The planner counts that in a term's price. */
#ifndef RB_ENGINE_RUN_COLUMN_CACHE_H
#define RB_ENGINE_RUN_COLUMN_CACHE_H

#include "engine/prepare/partitions.h"

typedef struct rb_cache_slot {
    int32_t column;  /* or -1 */
    uint32_t round;  /* in which it was last asked for */
    size_t had, has; /* spectra before that round, and after it */
} rb_cache_slot;

typedef struct rb_column_cache {
    size_t slots, share; /* in all, and for each group */
    size_t whole, size;  /* spectra and floats in each */
    float *spectra;
    float *passing; /* one more, for columns that a group has no room for */
    rb_cache_slot *slot;
    int32_t *slot_of; /* for each column; or -1 */
    size_t oldest;
    uint32_t round;

    /* The slots that are to get more spectra in this round. */
    size_t *fresh;
    size_t fresh_count;
} rb_column_cache;

void rb_column_cache_init(rb_column_cache *cache, const rb_partitions *partitions, size_t columns,
                          size_t groups, size_t share, rb_pool *pool);

/* For when the fresh slots may not have been filled. */
void rb_column_cache_abandon_round(rb_column_cache *cache);

/* No column that is asked for in a round pushes another out, so there may be `slots` of them. */
static inline void rb_column_cache_next_round(rb_column_cache *cache)
{
    cache->round++;
    cache->fresh_count = 0;
}

/* The spectra that a column still lacks. */
static inline size_t rb_column_cache_lacks(const rb_column_cache *cache, size_t column)
{
    int32_t index = cache->slot_of[column];
    return cache->whole - (index < 0 ? 0 : cache->slot[index].has);
}

/* Where a column's spectra are. It will have up to `more` more once the fresh slots are filled. */
const float *rb_column_cache_ask(rb_column_cache *cache, size_t column, size_t more);

#endif
