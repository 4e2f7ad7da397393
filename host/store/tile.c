#include "store/tile.h"

#include <string.h>

static size_t part_bytes(const Output *output, size_t points) {
    return points * (size_t)output_elements(output) * sizeof(double);
}

size_t tile_part_offset(const Layout *layout, size_t points, int output, int part) {
    size_t offset = part ? (size_t)part * part_bytes(&layout->outputs[output], points) : 0;
    for (int o = 0; o < output; o++)
        offset +=
            (size_t)output_parts(&layout->outputs[o]) * part_bytes(&layout->outputs[o], points);
    return offset;
}

size_t tile_status_offset(const Layout *layout, size_t points, int output) {
    return tile_part_offset(layout, points, layout->output_count, 0) + (size_t)output * points;
}

size_t tile_bytes(const Layout *layout, size_t points) {
    return tile_status_offset(layout, points, layout->output_count);
}

void tile_view(const Layout *layout, size_t points, void *bytes, OutputBlock *blocks) {
    double *numbers = bytes;
    uint8_t *statuses = (uint8_t *)bytes + tile_status_offset(layout, points, 0);
    for (int o = 0; o < layout->output_count; o++, statuses += points) {
        blocks[o] = (OutputBlock){.status = statuses};
        for (int part = 0; part < output_parts(&layout->outputs[o]); part++) {
            blocks[o].parts[part] = numbers;
            numbers += points * (size_t)output_elements(&layout->outputs[o]);
        }
    }
}

void tile_pack(const Layout *layout, size_t points, const OutputBlock *blocks, void *bytes) {
    Arena arena = {0};
    OutputBlock *views = NEW(&arena, OutputBlock, layout->output_count);
    tile_view(layout, points, bytes, views);
    for (int o = 0; o < layout->output_count; o++) {
        memcpy(views[o].status, blocks[o].status, points);
        for (int part = 0; part < output_parts(&layout->outputs[o]); part++)
            memcpy(views[o].parts[part], blocks[o].parts[part],
                   part_bytes(&layout->outputs[o], points));
    }
    arena_free(&arena);
}
