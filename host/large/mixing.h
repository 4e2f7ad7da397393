/* Anderson's acceleration of an iteration z -> z + f(z): the next z is the mixture of the last few
 * whose f would be least. */
#pragma once

#include "base/memory.h"

enum { MIXED = 12 };

typedef struct {
    size_t size, count;
    double *steps, *images; /* the last differences of f and of z + f, MIXED of each */
    double *last_step, *last_image;
    size_t calls;
} Mixing;

Mixing mixing_new(Arena *arena, size_t size);

/* Replaces z by the next to try. */
void mix(Mixing *mixing, double *z, const double *f);
