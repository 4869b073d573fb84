#include "base/memory.h"

#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

void *rb_aligned_calloc(size_t count, size_t size)
{
    if (size != 0 && count > (SIZE_MAX - RB_ALIGNMENT) / size)
        return NULL;
    size_t bytes = rb_round_up(rb_max(count * size, 1), RB_ALIGNMENT);
    void *memory = aligned_alloc(RB_ALIGNMENT, bytes);
    return memory ? memset(memory, 0, bytes) : NULL;
}

void *rb_pool_take(rb_pool *pool, size_t count, size_t size)
{
    /* Each allocation starts with a link to the one before. */
    bool fits = size == 0 || count <= SIZE_MAX / 2 / size;
    void **link = fits && !pool->failed ? rb_aligned_calloc(RB_ALIGNMENT + count * size, 1) : NULL;
    if (!link) {
        pool->failed = true;
        return NULL;
    }
    *link = pool->last;
    pool->last = link;
    pool->bytes += count * size;
    return (char *)link + RB_ALIGNMENT;
}

void rb_pool_release(rb_pool *pool)
{
    while (pool->last) {
        void **link = pool->last;
        pool->last = *link;
        free(link);
    }
    *pool = (rb_pool){0};
}
