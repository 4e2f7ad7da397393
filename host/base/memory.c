#include "base/memory.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct ArenaBlock {
    struct ArenaBlock *previous;
    max_align_t data[];
};

_Noreturn static void out_of_memory(void) {
    fputs("floqscan: out of memory\n", stderr);
    _Exit(1);
}

static size_t byte_count(size_t count, size_t size) {
    if (size && count > SIZE_MAX / 2 / size)
        out_of_memory();
    size_t bytes = count * size;
    return bytes ? bytes : 1;
}

void *allocate(size_t count, size_t size) {
    void *block = calloc(1, byte_count(count, size));
    if (!block)
        out_of_memory();
    return block;
}

void *reallocate(void *block, size_t count, size_t size) {
    void *moved = realloc(block, byte_count(count, size));
    if (!moved)
        out_of_memory();
    return moved;
}

void *arena_allocate(Arena *arena, size_t count, size_t size) {
    struct ArenaBlock *block = allocate(1, sizeof *block + byte_count(count, size));
    block->previous = arena->last;
    arena->last = block;
    return block->data;
}

void arena_free(Arena *arena) {
    while (arena->last) {
        struct ArenaBlock *previous = arena->last->previous;
        free(arena->last);
        arena->last = previous;
    }
}

/* The capacity is the next power of two, so a list need not store it. */
void *arena_make_room(Arena *arena, void *items, int count, size_t size) {
    if (items && (count & (count - 1)) != 0)
        return items;
    void *larger = arena_allocate(arena, count ? 2 * (size_t)count : 1, size);
    if (items)
        memcpy(larger, items, (size_t)count * size);
    return larger;
}
