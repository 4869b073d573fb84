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

void *rb_arena_take(rb_arena *arena, size_t count, size_t size)
{
    /* Each allocation starts with a link to the one before. */
    bool fits = size == 0 || count <= SIZE_MAX / 2 / size;
    void **link = fits && !arena->failed ? rb_aligned_calloc(RB_ALIGNMENT + count * size, 1) : NULL;
    if (!link) {
        arena->failed = true;
        return NULL;
    }
    *link = arena->last;
    arena->last = link;
    arena->bytes += count * size;
    return (char *)link + RB_ALIGNMENT;
}

void rb_arena_release(rb_arena *arena)
{
    while (arena->last) {
        void **link = arena->last;
        arena->last = *link;
        free(link);
    }
    *arena = (rb_arena){0};
}
