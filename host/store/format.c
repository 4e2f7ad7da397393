#include "store/format.h"

#include "base/text.h"

const char *part_dataset_name(Arena *arena, const Output *output, int part) {
    static const char *const endings[COMPLEX_PARTS] = {"_re", "_im", "_log_abs"};
    return arena_format(arena, "%s%s", output->name, output->is_complex ? endings[part] : "");
}

const char *status_dataset_name(Arena *arena, const char *owner) {
    return arena_format(arena, "%s_status", owner);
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

static bool get_statuses(hid_t dataset, size_t first, size_t count, uint8_t *statuses) {
    if (!hdf_read(dataset, H5T_NATIVE_UINT8, first, count, statuses))
        return false;
    uint8_t highest = 0;
    for (size_t i = 0; i < count; i++)
        highest = statuses[i] > highest ? statuses[i] : highest;
    return highest < STATUS_COUNT;
}

bool output_datasets_read(const OutputDatasets *datasets, const Output *output, size_t first,
                          size_t count, const OutputBlock *block) {
    size_t elements = (size_t)output_elements(output);
    Hush hush = hdf_hush();
    bool read = get_statuses(datasets->status, first, count, block->status);
    for (int part = 0; read && part < output_parts(output); part++)
        read =
            !block->parts[part] || hdf_read(datasets->parts[part], H5T_NATIVE_DOUBLE,
                                            first * elements, count * elements, block->parts[part]);
    hdf_unhush(hush);
    return read;
}
