#include "store/skeleton.h"

#include "base/text.h"
#include "store/dataset.h"
#include "store/design_file.h"

#include <math.h>

typedef struct {
    Arena arena;
    hid_t file;
    const Layout *layout;
    hid_t scales[MAX_AXES + 1]; /* the axes, then the index of the vector being created */
} Builder;

static bool create_axis(hid_t file, const Axis *axis, hid_t type, hid_t *scale) {
    return create_scale(file, axis, type, scale) &&
           hdf_put_text(*scale, "scale", axis->logarithmic ? "log" : "linear") &&
           hdf_put_text(*scale, "spacing", axis->values || axis->share.count ? "list" : "even");
}

static bool create_index(Builder *builder, const Output *output, hid_t *scale) {
    double *numbers = NEW(&builder->arena, double, output->length);
    for (int i = 0; i < output->length; i++)
        numbers[i] = i + 1;
    Axis index = {.name = index_dataset_name(&builder->arena, output),
                  .about = arena_format(&builder->arena, "element of %s", output->name),
                  .count = (size_t)output->length,
                  .values = numbers};
    return create_scale(builder->file, &index, H5T_STD_I32LE, scale);
}

static const char *part_long_name(Arena *arena, const Output *output, int part) {
    static const char *const roles[COMPLEX_PARTS] = {"real part of ", "imaginary part of ",
                                                     "natural logarithm of the modulus of "};
    return arena_format(arena, "%s%s", output->is_complex ? roles[part] : "",
                        *output->expression ? output->expression : output->name);
}

static bool create_part(Builder *builder, const Output *output, int part, hid_t *dataset) {
    Arena *arena = &builder->arena;
    const Dimensions over = {part_shape(builder->layout, output), builder->scales};
    return create_numbers(builder->file, part_dataset_name(arena, output, part), &over,
                          part_long_name(arena, output, part),
                          part == PART_LOG_ABS ? "" : output->unit, dataset) &&
           hdf_put_text(*dataset, "ancillary_variables", status_dataset_name(arena, output->name));
}

static bool describe_output(hid_t first_part, const Output *output) {
    return hdf_put_text(first_part, "expression", output->expression) &&
           (isnan(output->threshold) ||
            hdf_put_number(first_part, "threshold", H5T_IEEE_F64LE, output->threshold)) &&
           (!output->is_count || hdf_put_number(first_part, "is_count", H5T_STD_I32LE, 1));
}

static bool create_output(Builder *builder, const Output *output, OutputDatasets *datasets) {
    hid_t *index = &builder->scales[builder->layout->axis_count];
    bool created = !output->length || create_index(builder, output, index);
    for (int part = 0; created && part < output_parts(output); part++)
        created = create_part(builder, output, part, &datasets->parts[part]);
    hdf_close(*index);
    *index = 0;
    return created && describe_output(datasets->parts[0], output) &&
           create_statuses(&builder->arena, builder->file, output->name,
                           &(Dimensions){grid_shape(builder->layout), builder->scales},
                           &datasets->status);
}

static bool put_contents(hid_t file, const Layout *layout) {
    Text axes = {0}, outputs = {0};
    for (int i = 0; i < layout->axis_count; i++)
        text_add(&axes, "%s%s", i ? " " : "", layout->axes[i].name);
    for (int i = 0; i < layout->output_count; i++)
        text_add(&outputs, "%s%s", i ? " " : "", layout->outputs[i].name);
    bool written = hdf_put_number(file, "floqscan_format", H5T_STD_I32LE, FORMAT_VERSION) &&
                   hdf_put_text(file, "floqscan_version", FLOQSCAN_VERSION) &&
                   hdf_put_text(file, "title", layout->title) &&
                   hdf_put_text(file, "axes", axes.data) &&
                   hdf_put_text(file, "outputs", outputs.data) &&
                   hdf_put_numbers(file, "contours", H5T_IEEE_F64LE, layout->contours,
                                   (size_t)layout->contour_count);
    text_free(&axes);
    text_free(&outputs);
    return written;
}

static bool put_share(hid_t file, const Share *share) {
    const double numbers[] = {(double)share->index, (double)share->count, (double)share->total,
                              share->fingerprint};
    return !share->count ||
           hdf_put_numbers(file, "shard", H5T_STD_I64LE, numbers, COUNT_OF(numbers));
}

bool skeleton_build(hid_t file, const Layout *layout, OutputDatasets *outputs) {
    Builder builder = {.file = file, .layout = layout};
    bool built = put_contents(file, layout) && put_share(file, &layout->share);
    for (int i = 0; built && i < layout->axis_count; i++)
        built =
            create_axis(file, &layout->axes[i],
                        layout->design.kind ? H5T_STD_I64LE : H5T_IEEE_F64LE, &builder.scales[i]);
    built = built && (!layout->design.kind || design_create(file, layout, builder.scales[0]));
    for (int i = 0; built && i < layout->output_count; i++)
        built = create_output(&builder, &layout->outputs[i], &outputs[i]);
    for (int i = 0; i < layout->axis_count; i++)
        hdf_close(builder.scales[i]);
    arena_free(&builder.arena);
    return built;
}

static bool put_tables(hid_t file, const Layout *layout) {
    Arena arena = {0};
    bool written = true;
    for (int i = 0; written && i < layout->table_count; i++)
        written =
            hdf_put_text(file, table_attribute_name(&arena, i, "file"), layout->tables[i].name) &&
            hdf_put_text(file, table_attribute_name(&arena, i, "text"), layout->tables[i].text);
    arena_free(&arena);
    return written;
}

bool skeleton_put_provenance(hid_t file, const Layout *layout, const Audit *audit) {
    return hdf_put_text(file, "device", layout->device) &&
           hdf_put_text(file, "precision", layout->precision) &&
           hdf_put_number(file, "tolerance", H5T_IEEE_F64LE, layout->tolerance) &&
           hdf_put_number(file, "audit_points", H5T_STD_I64LE, (double)audit->points) &&
           hdf_put_number(file, "audit_worst", H5T_IEEE_F64LE, audit->worst) &&
           hdf_put_text(file, "audit_quantity", audit->quantity) &&
           hdf_put_numbers(file, "audit_noise", H5T_IEEE_F64LE, audit->noises,
                           audit->noises ? (size_t)layout->output_count : 0) &&
           hdf_put_text(file, "model_name", layout->model_name) &&
           hdf_put_text(file, "model", layout->model_text) &&
           hdf_put_text(file, "scan", layout->scan_text) && put_tables(file, layout);
}
