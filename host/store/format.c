#include "store/format.h"

#include "base/text.h"

const char *part_dataset_name(Arena *arena, const Output *output, int part) {
    static const char *const endings[COMPLEX_PARTS] = {"_re", "_im", "_log_abs"};
    return arena_format(arena, "%s%s", output->name, output->is_complex ? endings[part] : "");
}

const char *status_dataset_name(Arena *arena, const Output *output) {
    return arena_format(arena, "%s_status", output->name);
}

const char *index_dataset_name(Arena *arena, const Output *output) {
    return arena_format(arena, "%s_index", output->name);
}

const char *table_attribute_name(Arena *arena, int index, const char *part) {
    return arena_format(arena, "table_%d_%s", index + 1, part);
}

Extent grid_shape(const Layout *layout) {
    Extent shape = {.rank = layout->axis_count};
    for (int i = 0; i < layout->axis_count; i++)
        shape.size[i] = layout->axes[i].count;
    return shape;
}

Extent part_shape(const Layout *layout, const Output *output) {
    Extent shape = grid_shape(layout);
    if (output->length)
        shape.size[shape.rank++] = (hsize_t)output->length;
    return shape;
}

void output_datasets_close(OutputDatasets *datasets) {
    for (int part = 0; part < COMPLEX_PARTS; part++)
        hdf_close(datasets->parts[part]);
    hdf_close(datasets->status);
    *datasets = (OutputDatasets){0};
}
