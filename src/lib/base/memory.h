/* Memory for vector kernels. */
#ifndef RB_BASE_MEMORY_H
#define RB_BASE_MEMORY_H

#include <stdbool.h>
#include <stddef.h>

#define RB_ALIGNMENT 64

/* Zeroed, aligned to RB_ALIGNMENT and already paged in; release it with free(). NULL if memory is
 * short or the size overflows. */
void *rb_aligned_calloc(size_t count, size_t size);

/* The same, but neither zeroed nor paged in, for a caller that writes every byte. */
void *rb_aligned_malloc(size_t count, size_t size);

/* Returns the pages of a stretch to the system at once, which free() need not do. What they held is
 * lost, and the allocation must still be freed. */
void rb_give_back(void *memory, size_t bytes);

/* Allocations that live and die together. Start it zeroed, take what is needed, and then look once
 * at `failed`. */
typedef struct rb_pool {
    void *last;
    size_t bytes;
    bool failed;
    char *slab; /* what is left of the last that was carved */
    size_t uncarved;
} rb_pool;

/* As rb_aligned_calloc(), but NULL also after any earlier failure. */
void *rb_pool_take(rb_pool *pool, size_t count, size_t size);
/* The same, for one of many pieces that are better off sharing huge pages. */
void *rb_pool_carve(rb_pool *pool, size_t bytes);
void rb_pool_release(rb_pool *pool);

#endif
