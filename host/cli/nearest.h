/* Guessing which command or flag a misspelt word was meant to be. */
#pragma once

#include <stddef.h>

/* Start with `word` and `length` alone. */
typedef struct {
    const char *word;
    size_t length;
    const char *name; /* the best so far; null while none is near */
    size_t distance;
} Nearest;

void nearest_offer(Nearest *nearest, const char *name);
