#include "store/skeleton.h"

#include "base/text.h"

#include <hdf5_hl.h>
#include <math.h>

enum { SCALE_BLOCK = 8192, MOST_COMPACT_ATTRIBUTES = 32 };

static const unsigned creation_order = H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED;

typedef struct {
    Arena arena;
    hid_t file;
    const Layout *layout;
    hid_t scales[MAX_AXES + 1]; /* the axes, then the index of the vector being created */
} Builder;

/* netCDF readers need the order of creation. Compact attributes are under the header's checksum. */
static hid_t creation_properties(hid_t kind) {
    hid_t properties = H5Pcreate(kind);
    H5Pset_attr_creation_order(properties, creation_order);
    H5Pset_attr_phase_change(properties, MOST_COMPACT_ATTRIBUTES, MOST_COMPACT_ATTRIBUTES);
    H5Pset_obj_track_times(properties, false);
    return properties;
}

hid_t skeleton_create_file(const char *path) {
    hid_t creation = creation_properties(H5P_FILE_CREATE), access = hdf_file_access();
    H5Pset_link_creation_order(creation, creation_order);
    /* The oldest format with checksums and with attributes over 64 KB. */
    H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
    hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, creation, access);
    hdf_close(access);
    hdf_close(creation);
    return file;
}

/* `fill` is only declared, since the writer stores every element. It may be null. */
static hid_t create_dataset(hid_t file, const char *name, hid_t type, const Extent *shape,
                            const double *fill) {
    hid_t creation = creation_properties(H5P_DATASET_CREATE), link = H5Pcreate(H5P_LINK_CREATE);
    H5Pset_char_encoding(link, H5T_CSET_UTF8);
    H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    if (fill)
        H5Pset_fill_value(creation, H5T_NATIVE_DOUBLE, fill);
    hid_t space = H5Screate_simple(shape->rank, shape->size, NULL);
    hid_t dataset = H5Dcreate2(file, name, type, space, link, creation, H5P_DEFAULT);
    hdf_close(space);
    hdf_close(link);
    hdf_close(creation);
    return dataset;
}

static bool write_scale_values(hid_t scale, const Axis *axis) {
    double values[SCALE_BLOCK];
    for (size_t first = 0; first < axis->count; first += SCALE_BLOCK) {
        size_t count = block_length(first, axis->count, SCALE_BLOCK);
        for (size_t i = 0; i < count; i++)
            values[i] = axis_value(axis, first + i);
        if (!hdf_write(scale, H5T_NATIVE_DOUBLE, first, count, values))
            return false;
    }
    return true;
}

static bool create_scale(hid_t file, const Axis *axis, hid_t type, hid_t *scale) {
    *scale = create_dataset(file, axis->name, type, &(Extent){1, {axis->count}}, NULL);
    return *scale >= 0 && H5DSset_scale(*scale, axis->name) >= 0 &&
           hdf_put_text(*scale, "long_name", axis->about) &&
           hdf_put_text(*scale, "units", axis->unit) && write_scale_values(*scale, axis);
}

static bool create_axis(hid_t file, const Axis *axis, hid_t *scale) {
    return create_scale(file, axis, H5T_IEEE_F64LE, scale) &&
           hdf_put_text(*scale, "scale", axis->logarithmic ? "log" : "linear") &&
           hdf_put_text(*scale, "spacing", axis->values ? "list" : "even");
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

static bool create_on_grid(Builder *builder, const char *name, hid_t type, Extent shape,
                           const double *fill, hid_t *dataset) {
    *dataset = create_dataset(builder->file, name, type, &shape, fill);
    bool created = *dataset >= 0;
    for (int i = 0; created && i < shape.rank; i++)
        created = H5DSattach_scale(*dataset, builder->scales[i], (unsigned)i) >= 0;
    return created;
}

static const char *part_long_name(Arena *arena, const Output *output, int part) {
    static const char *const roles[COMPLEX_PARTS] = {"real part of ", "imaginary part of ",
                                                     "natural logarithm of the modulus of "};
    return arena_format(arena, "%s%s", output->is_complex ? roles[part] : "",
                        *output->expression ? output->expression : output->name);
}

static bool create_part(Builder *builder, const Output *output, int part, hid_t *dataset) {
    Arena *arena = &builder->arena;
    const double missing = NAN;
    return create_on_grid(builder, part_dataset_name(arena, output, part), H5T_IEEE_F64LE,
                          part_shape(builder->layout, output), &missing, dataset) &&
           hdf_put_numbers(*dataset, "_FillValue", H5T_IEEE_F64LE, &missing, 1) &&
           hdf_put_text(*dataset, "long_name", part_long_name(arena, output, part)) &&
           hdf_put_text(*dataset, "units", part == PART_LOG_ABS ? "" : output->unit) &&
           hdf_put_text(*dataset, "ancillary_variables", status_dataset_name(arena, output));
}

static bool describe_output(hid_t first_part, const Output *output) {
    return hdf_put_text(first_part, "expression", output->expression) &&
           (isnan(output->threshold) ||
            hdf_put_number(first_part, "threshold", H5T_IEEE_F64LE, output->threshold)) &&
           (!output->is_count || hdf_put_number(first_part, "is_count", H5T_STD_I32LE, 1));
}

static bool create_status(Builder *builder, const Output *output, hid_t *dataset) {
    Arena *arena = &builder->arena;
    double flags[STATUS_COUNT];
    Text words = {0};
    for (int status = 0; status < STATUS_COUNT; status++) {
        flags[status] = status;
        text_add(&words, "%s%s", status ? " " : "", status_name((Status)status));
    }
    const char *meanings = text_finish(&words, arena);
    return create_on_grid(builder, status_dataset_name(arena, output), H5T_STD_U8LE,
                          grid_shape(builder->layout), NULL, dataset) &&
           hdf_put_text(*dataset, "long_name", arena_format(arena, "status of %s", output->name)) &&
           hdf_put_numbers(*dataset, "flag_values", H5T_STD_U8LE, flags, STATUS_COUNT) &&
           hdf_put_text(*dataset, "flag_meanings", meanings);
}

static bool create_output(Builder *builder, const Output *output, OutputDatasets *datasets) {
    hid_t *index = &builder->scales[builder->layout->axis_count];
    bool created = !output->length || create_index(builder, output, index);
    for (int part = 0; created && part < output_parts(output); part++)
        created = create_part(builder, output, part, &datasets->parts[part]);
    hdf_close(*index);
    *index = 0;
    return created && describe_output(datasets->parts[0], output) &&
           create_status(builder, output, &datasets->status);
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

bool skeleton_build(hid_t file, const Layout *layout, OutputDatasets *outputs) {
    Builder builder = {.file = file, .layout = layout};
    bool built = put_contents(file, layout);
    for (int i = 0; built && i < layout->axis_count; i++)
        built = create_axis(file, &layout->axes[i], &builder.scales[i]);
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
           hdf_put_text(file, "model_name", layout->model_name) &&
           hdf_put_text(file, "model", layout->model_text) &&
           hdf_put_text(file, "scan", layout->scan_text) && put_tables(file, layout);
}
