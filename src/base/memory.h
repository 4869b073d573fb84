/* Memory for vector kernels. */
#ifndef RB_BASE_MEMORY_H
#define RB_BASE_MEMORY_H

#include <stddef.h>

#define RB_ALIGNMENT 64

/* Zeroed, aligned to RB_ALIGNMENT and already paged in; release it with free(). NULL if memory is
 * short or the size overflows. */
void *rb_aligned_calloc(size_t count, size_t size);

#endif
