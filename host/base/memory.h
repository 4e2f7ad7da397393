/* Allocation. Every request is bounded by a limit checked earlier, so running out ends the
 * process with a message instead of adding a failure path to each caller. */
#pragma once

#include <stddef.h>

void *allocate(size_t count, size_t size) __attribute__((returns_nonnull)); /* zeroed; free() */
void *reallocate(void *block, size_t count, size_t size) __attribute__((returns_nonnull));

/* Blocks that are freed together. Start from {0}. */
typedef struct {
    struct ArenaBlock *last;
} Arena;

void *arena_allocate(Arena *arena, size_t count, size_t size) __attribute__((returns_nonnull));
void arena_free(Arena *arena);

#define NEW(arena, type, count) ((type *)arena_allocate(arena, (size_t)(count), sizeof(type)))

/* A growing array in an arena. Start from {0}. Pushing may move the items. */
#define LIST(type)                                                                                 \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
        int count;                                                                                 \
    }

void *arena_make_room(Arena *arena, void *items, int count, size_t size)
    __attribute__((returns_nonnull));

#define PUSH(arena, list, ...)                                                                     \
    do {                                                                                           \
        __typeof__(*(list).items) pushed_ = __VA_ARGS__;                                           \
        (list).items =                                                                             \
            arena_make_room(arena, (list).items, (list).count, sizeof(__typeof__(pushed_)));       \
        (list).items[(list).count++] = pushed_;                                                    \
    } while (0)

typedef LIST(int) IntList;
typedef LIST(const char *) NameList;
