/* The results of solves, in columns over the places of a tile. */
#pragma once

#include "base/memory.h"
#include "device/device.h"

ResultColumn *columns_new(Arena *arena, int count, size_t length);

void copy_results(const ResultColumn *from, size_t source, const ResultColumn *to, size_t target,
                  int count);

/* How far two results differ, against the size and the scale of the second. */
double disagreement(const ResultColumn *a, size_t i, const ResultColumn *b, size_t j);
