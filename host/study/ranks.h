/* The ranks of a Latin hypercube's factors and output among the points that have a value, in
 * bounded memory. They are exact up to 2^18 samples, and off by about one part in that beyond. */
#pragma once

#include "study/draws.h"

typedef struct Ranks Ranks;

Ranks *ranks_find(Arena *arena, const Draws *draws, size_t used,
                  Error *error); /* null on failure */

/* Of each factor and then the output, scaled to lie between -1/2 and 1/2. Ties share their mean. */
void ranks_of(const Ranks *ranks, const Drawn *drawn, double *scaled);
