/* From the stored values of an output to its indices. */
#pragma once

#include "store/indices.h"
#include "study/draws.h"

/* A sample with any failed point is left out whole, and the note says so. Too many of those, or a
 * constant output, leave the indices undefined. They are allocated in the arena. */
bool study_estimate(const Draws *draws, Arena *arena, Indices *indices, Error *error);
