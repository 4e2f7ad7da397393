/* The outputs of consecutive points in one piece, as journals and ranks pass them on: each part of
 * each output, and then the statuses of each. */
#pragma once

#include "store/layout.h"

typedef struct {
    size_t first, count;
} Stretch;

size_t tile_bytes(const Layout *layout, size_t points);

/* Where an output's numbers and statuses begin. */
size_t tile_part_offset(const Layout *layout, size_t points, int output, int part);
size_t tile_status_offset(const Layout *layout, size_t points, int output);

void tile_pack(const Layout *layout, size_t points, const OutputBlock *blocks, void *bytes);

/* Points the blocks into the bytes, which are aligned for doubles. */
void tile_view(const Layout *layout, size_t points, void *bytes, OutputBlock *blocks);
