#include "engine/run/column_cache.h"

#include "base/numbers.h"

#define PATIENCE 64 /* slots that are tried before one of the last round's will do */

void rb_column_cache_init(rb_column_cache *cache, const rb_partitions *partitions, size_t columns,
                          size_t groups, size_t share, rb_pool *pool)
{
    size_t slots = rb_min(columns, groups * share);
    *cache = (rb_column_cache){.slots = slots,
                               .share = slots < columns ? share : columns,
                               .whole = partitions->channels * partitions->count,
                               .size = rb_spectra_size(partitions)};
    cache->spectra = rb_pool_take(pool, slots, cache->size * sizeof(float));
    if (slots < columns)
        cache->passing = rb_pool_take(pool, cache->size, sizeof(float));
    cache->slot = rb_pool_take(pool, slots, sizeof *cache->slot);
    cache->fresh = rb_pool_take(pool, slots, sizeof *cache->fresh);
    cache->slot_of = rb_pool_take(pool, columns, sizeof *cache->slot_of);
    for (size_t i = 0; !pool->failed && i < slots; i++)
        cache->slot[i].column = -1;
    for (size_t column = 0; !pool->failed && column < columns; column++)
        cache->slot_of[column] = -1;
}

void rb_column_cache_abandon_round(rb_column_cache *cache)
{
    for (size_t i = 0; i < cache->fresh_count; i++)
        cache->slot[cache->fresh[i]].has = cache->slot[cache->fresh[i]].had;
    rb_column_cache_next_round(cache);
}

/* A column of the last round may yet be asked for in this one, by a later group. */
static void make_room(rb_column_cache *cache, size_t column)
{
    for (size_t tries = 0; cache->slot_of[column] < 0; tries++) {
        size_t index = cache->oldest;
        rb_cache_slot *slot = &cache->slot[index];
        cache->oldest = index + 1 < cache->slots ? index + 1 : 0;
        if (slot->column >= 0 && cache->round - slot->round < (tries < PATIENCE ? 2U : 1U))
            continue;
        if (slot->column >= 0)
            cache->slot_of[slot->column] = -1;
        *slot = (rb_cache_slot){.column = (int32_t)column};
        cache->slot_of[column] = (int32_t)index;
    }
}

const float *rb_column_cache_ask(rb_column_cache *cache, size_t column, size_t more)
{
    make_room(cache, column);
    size_t index = (size_t)cache->slot_of[column];
    rb_cache_slot *slot = &cache->slot[index];
    if (slot->round != cache->round)
        slot->had = slot->has;
    slot->round = cache->round;
    more = rb_min(more, cache->whole - slot->has);
    if (more > 0 && slot->has == slot->had)
        cache->fresh[cache->fresh_count++] = index;
    slot->has += more;
    return cache->spectra + index * cache->size;
}
