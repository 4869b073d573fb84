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
