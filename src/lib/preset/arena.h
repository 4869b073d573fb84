/* Many small allocations that are freed together. */
#ifndef RB_PRESET_ARENA_H
#define RB_PRESET_ARENA_H

#include "base/error.h"

/* All zero is an empty arena. */
typedef struct rb_arena {
    struct rb_arena_block *newest;
} rb_arena;

/* Both return NULL on failure. The memory is zeroed, and aligned for a pointer or a size. */
void *rb_arena_take(rb_arena *arena, size_t size, rowband_error *error);
char *rb_arena_copy(rb_arena *arena, const char *text, rowband_error *error);

void rb_arena_clear(rb_arena *arena);

#endif
