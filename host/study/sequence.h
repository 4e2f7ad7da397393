/* Sobol's sequence, in several independent scramblings. */
#pragma once

#include "base/memory.h"

#include <stdint.h>

typedef struct Sequence Sequence;

/* At most 2 * MOST_STUDIED dimensions. */
const Sequence *sequence_new(Arena *arena, int dimensions, int scramblings, uint64_t seed);

void sequence_point(const Sequence *sequence, int scrambling, uint64_t index, double *shares);
