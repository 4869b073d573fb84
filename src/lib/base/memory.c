#include "base/memory.h"

#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define HUGE_PAGE ((size_t)2 << 20)

/* Whole huge pages where the system has them, since a miss in the table of small ones stalls even
 * a prefetch. */
static void *allocate(size_t bytes)
{
#ifdef MADV_HUGEPAGE
    if (bytes >= HUGE_PAGE && bytes <= SIZE_MAX / 2) {
        void *memory = aligned_alloc(HUGE_PAGE, rb_round_up(bytes, HUGE_PAGE));
        if (memory)
            madvise(memory, bytes, MADV_HUGEPAGE);
        return memory;
    }
#endif
    return aligned_alloc(RB_ALIGNMENT, bytes);
}

static size_t aligned_bytes(size_t count, size_t size)
{
    return rb_round_up(rb_max(count * size, 1), RB_ALIGNMENT);
}

void *rb_aligned_malloc(size_t count, size_t size)
{
    if (size != 0 && count > (SIZE_MAX - RB_ALIGNMENT) / size)
        return NULL;
    return allocate(aligned_bytes(count, size));
}

void *rb_aligned_calloc(size_t count, size_t size)
{
    void *memory = rb_aligned_malloc(count, size);
    return memory ? memset(memory, 0, aligned_bytes(count, size)) : NULL;
}

void rb_give_back(void *memory, size_t bytes)
{
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    size_t lead = rb_round_up((uintptr_t)memory, page) - (uintptr_t)memory;
    if (bytes >= lead + page)
        madvise((char *)memory + lead, (bytes - lead) / page * page, MADV_DONTNEED);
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

void *rb_pool_carve(rb_pool *pool, size_t bytes)
{
    bytes = rb_round_up(bytes, RB_ALIGNMENT);
    if (pool->bytes < HUGE_PAGE || bytes > HUGE_PAGE / 8)
        return rb_pool_take(pool, bytes, 1);
    if (bytes > pool->uncarved) {
        pool->uncarved = HUGE_PAGE - RB_ALIGNMENT;
        pool->slab = rb_pool_take(pool, pool->uncarved, 1);
    }
    if (pool->failed)
        return NULL;
    pool->uncarved -= bytes;
    pool->slab += bytes;
    return pool->slab - bytes;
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
