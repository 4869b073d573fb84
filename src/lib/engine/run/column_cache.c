#include "engine/run/column_cache.h"

void rb_column_cache_init(rb_column_cache *cache, const rb_partitions *partitions, size_t columns,
                          size_t slots, rb_pool *pool)
{
    *cache = (rb_column_cache){.slots = slots, .size = rb_spectra_size(partitions)};
    cache->spectra = rb_pool_take(pool, slots, cache->size * sizeof(float));
    cache->slot = rb_pool_take(pool, slots, sizeof *cache->slot);
    cache->fresh = rb_pool_take(pool, slots, sizeof *cache->fresh);
    cache->slot_of = rb_pool_take(pool, columns, sizeof *cache->slot_of);
    for (size_t column = 0; cache->slot_of && column < columns; column++)
        cache->slot_of[column] = -1;
}

static void empty(rb_column_cache *cache, rb_cache_slot *slot)
{
    if (slot->column >= 0)
        cache->slot_of[slot->column] = -1;
    slot->column = -1;
}

void rb_column_cache_clear(rb_column_cache *cache)
{
    for (size_t i = 0; i < cache->slots; i++)
        empty(cache, &cache->slot[i]);
    cache->oldest = cache->fresh_count = 0;
}

const float *rb_column_cache_ask(rb_column_cache *cache, size_t column)
{
    while (cache->slot_of[column] < 0) {
        size_t index = cache->oldest;
        rb_cache_slot *slot = &cache->slot[index];
        cache->oldest = index + 1 < cache->slots ? index + 1 : 0;
        if (slot->column >= 0 && slot->round == cache->round)
            continue;
        empty(cache, slot);
        slot->column = (int32_t)column;
        cache->slot_of[column] = (int32_t)index;
        cache->fresh[cache->fresh_count++] = index;
    }
    size_t index = (size_t)cache->slot_of[column];
    cache->slot[index].round = cache->round;
    return cache->spectra + index * cache->size;
}
