#include "preset/arena.h"

#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

#define BLOCK_SIZE 4096

struct rb_arena_block {
    struct rb_arena_block *older;
    size_t used, size;
    char bytes[];
};

void *rb_arena_take(rb_arena *arena, size_t size, rowband_error *error)
{
    size = rb_round_up(size, sizeof(void *));
    struct rb_arena_block *block = arena->newest;
    if (!block || block->size - block->used < size) {
        size_t room = rb_max(size, BLOCK_SIZE);
        block = calloc(1, sizeof *block + room);
        if (!block) {
            rb_fail_memory(error);
            return NULL;
        }
        block->older = arena->newest;
        block->size = room;
        arena->newest = block;
    }
    block->used += size;
    return block->bytes + block->used - size;
}

char *rb_arena_copy(rb_arena *arena, const char *text, rowband_error *error)
{
    size_t size = strlen(text) + 1;
    char *copy = rb_arena_take(arena, size, error);
    return copy ? memcpy(copy, text, size) : NULL;
}

void rb_arena_clear(rb_arena *arena)
{
    while (arena->newest) {
        struct rb_arena_block *older = arena->newest->older;
        free(arena->newest);
        arena->newest = older;
    }
}
