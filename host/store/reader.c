#include "store/reader.h"

#include "base/text.h"
#include "store/design_file.h"
#include "store/indices_file.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Bounds on what a file can make the reader allocate or count. */
enum { LONGEST_LIST = 1 << 26, LONGEST_VECTOR = 1 << 22 };
static const double most_points = 0x1p53;

struct Reader {
    Arena arena;
    const char *path, *version;
    hid_t file;
    Layout layout;
    Audit audit;
    OutputDatasets *outputs;
    Backing backing; /* in place of the file, if it has a store */
};

/* Leaves errno at zero if the file could be read. */
static bool has_signature(const char *path) {
    static const char signature[] = "\211HDF\r\n\032\n";
    char start[sizeof signature] = {0};
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    size_t got = fread(start, 1, sizeof start - 1, file);
    int reason = ferror(file) ? errno : 0;
    fclose(file);
    errno = reason;
    return got > 0 && same(start, signature);
}

/* Looking into a pipe would take away its first bytes. */
bool is_hdf5_file(const char *path) {
    struct stat facts;
    return stat(path, &facts) == 0 && S_ISREG(facts.st_mode) && has_signature(path);
}

static bool fail_damaged(const Reader *reader, const char *what, Error *error) {
    return FAIL_INPUT(error, "%s is damaged: cannot read '%s'", reader->path, what);
}

static bool open_file(Reader *reader, Error *error) {
    if (!has_signature(reader->path))
        return errno ? FAIL_INPUT(error, "cannot read %s: %s", reader->path, strerror(errno))
                     : FAIL_INPUT(error, "%s is not a result file: it is not HDF5", reader->path);
    hid_t access = hdf_file_access();
    reader->file = H5Fopen(reader->path, H5F_ACC_RDONLY, access);
    hdf_close(access);
    return reader->file >= 0 ||
           FAIL_INPUT(error, "%s is cut short or damaged: HDF5 cannot open it", reader->path);
}

static bool get_text(Reader *reader, const char *name, const char **text, Error *error) {
    return hdf_get_text(&reader->arena, reader->file, name, text) ||
           fail_damaged(reader, name, error);
}

static bool get_number(Reader *reader, const char *name, double *value, Error *error) {
    return hdf_get_number(reader->file, name, value) || fail_damaged(reader, name, error);
}

static bool check_format(Reader *reader, Error *error) {
    double format = 0;
    if (!get_number(reader, "floqscan_format", &format, error))
        return false;
    if (format > FORMAT_VERSION)
        return FAIL_INPUT(error,
                          "%s has format %g, and floqscan %s reads format %d; use a later floqscan",
                          reader->path, format, FLOQSCAN_VERSION, FORMAT_VERSION);
    return format == FORMAT_VERSION ||
           FAIL_INPUT(error, "%s is an HDF5 file, but not a floqscan result", reader->path);
}

static bool read_provenance(Reader *reader, Error *error) {
    Layout *layout = &reader->layout;
    return get_text(reader, "floqscan_version", &reader->version, error) &&
           get_text(reader, "title", &layout->title, error) &&
           get_text(reader, "model_name", &layout->model_name, error) &&
           get_text(reader, "model", &layout->model_text, error) &&
           get_text(reader, "scan", &layout->scan_text, error) &&
           get_text(reader, "device", &layout->device, error) &&
           get_text(reader, "precision", &layout->precision, error) &&
           get_number(reader, "tolerance", &layout->tolerance, error) &&
           (hdf_get_numbers(&reader->arena, reader->file, "contours", &layout->contours,
                            &layout->contour_count) ||
            fail_damaged(reader, "contours", error));
}

static bool read_tables(Reader *reader, Error *error) {
    Arena *arena = &reader->arena;
    LIST(Attachment) tables = {0};
    for (;;) {
        Attachment table = {0};
        if (!get_text(reader, table_attribute_name(arena, tables.count, "file"), &table.name,
                      error) ||
            !get_text(reader, table_attribute_name(arena, tables.count, "text"), &table.text,
                      error))
            return false;
        if (!*table.name)
            break;
        PUSH(arena, tables, table);
    }
    reader->layout.tables = tables.items;
    reader->layout.table_count = tables.count;
    return true;
}

static bool read_audit(Reader *reader, Error *error) {
    double points = 0;
    if (!get_number(reader, "audit_points", &points, error))
        return false;
    reader->audit.points = (size_t)fmin(fmax(points, 0), most_points);
    return get_number(reader, "audit_worst", &reader->audit.worst, error) &&
           get_text(reader, "audit_quantity", &reader->audit.quantity, error);
}

static bool get_names(Reader *reader, const char *attribute, NameList *names, Error *error) {
    const char *text = NULL;
    if (!get_text(reader, attribute, &text, error))
        return false;
    while (*text) {
        size_t length = strcspn(text, " ");
        PUSH(&reader->arena, *names, arena_copy(&reader->arena, text, length));
        text += length + strspn(text + length, " ");
    }
    /* Names become parts of file names. */
    for (int i = 0; i < names->count; i++)
        if (strchr(names->items[i], '/'))
            return fail_damaged(reader, attribute, error);
    return true;
}

static bool is_axis_value(const Axis *axis, double value) {
    return !isnan(value) && (!axis->logarithmic || value > 0);
}

static bool read_list(Arena *arena, hid_t dataset, Axis *axis) {
    if (axis->count > LONGEST_LIST)
        return false;
    double *values = NEW(arena, double, axis->count);
    axis->values = values;
    bool valid = hdf_read(dataset, H5T_NATIVE_DOUBLE, 0, axis->count, values);
    for (size_t i = 0; valid && i < axis->count; i++)
        valid = is_axis_value(axis, values[i]);
    return valid;
}

static bool read_ends(hid_t dataset, Axis *axis) {
    return hdf_read(dataset, H5T_NATIVE_DOUBLE, 0, 1, &axis->from) &&
           hdf_read(dataset, H5T_NATIVE_DOUBLE, axis->count - 1, 1, &axis->to) &&
           is_axis_value(axis, axis->from) && is_axis_value(axis, axis->to);
}

static bool read_axis(Arena *arena, hid_t dataset, Axis *axis) {
    Extent shape;
    const char *scale = NULL, *spacing = NULL;
    if (!hdf_get_shape(dataset, &shape) || shape.rank != 1 ||
        !hdf_get_text(arena, dataset, "long_name", &axis->about) ||
        !hdf_get_text(arena, dataset, "units", &axis->unit) ||
        !hdf_get_text(arena, dataset, "scale", &scale) ||
        !hdf_get_text(arena, dataset, "spacing", &spacing))
        return false;
    axis->count = shape.size[0];
    axis->logarithmic = same(scale, "log");
    return read_ends(dataset, axis) &&
           (same(spacing, "even") || axis->share.count || read_list(arena, dataset, axis));
}

static bool read_axes(Reader *reader, Error *error) {
    NameList names = {0};
    if (!get_names(reader, "axes", &names, error))
        return false;
    if (names.count > MAX_AXES)
        return fail_damaged(reader, "axes", error);
    Axis *axes = NEW(&reader->arena, Axis, names.count);
    double points = 1;
    for (int i = 0; i < names.count; i++) {
        axes[i] = (Axis){.name = names.items[i], .share = reader->layout.share};
        hid_t dataset = hdf_open_dataset(reader->file, axes[i].name);
        bool read = dataset >= 0 && read_axis(&reader->arena, dataset, &axes[i]);
        hdf_close(dataset);
        points *= (double)axes[i].count;
        if (!read || points > most_points)
            return fail_damaged(reader, axes[i].name, error);
    }
    reader->layout.axes = axes;
    reader->layout.axis_count = names.count;
    return true;
}

static bool read_share(Reader *reader, Error *error) {
    enum { INDEX, COUNT, TOTAL, FINGERPRINT, NUMBERS };
    const double *numbers = NULL;
    int count = 0;
    if (!hdf_get_numbers(&reader->arena, reader->file, "shard", &numbers, &count))
        return fail_damaged(reader, "shard", error);
    if (count == 0)
        return true;
    if (count != NUMBERS || !(numbers[INDEX] >= 0 && numbers[INDEX] + 1 <= numbers[COUNT] &&
                              numbers[COUNT] <= MOST_SHARDS && numbers[COUNT] <= numbers[TOTAL] &&
                              numbers[TOTAL] <= most_points && numbers[FINGERPRINT] >= 0 &&
                              numbers[FINGERPRINT] <= UINT32_MAX))
        return fail_damaged(reader, "shard", error);
    reader->layout.share =
        share_of((size_t)numbers[INDEX], (size_t)numbers[COUNT], (size_t)numbers[TOTAL]);
    reader->layout.share.fingerprint = (uint32_t)numbers[FINGERPRINT];
    return true;
}

static bool holds_its_share(const Layout *layout) {
    return !layout->share.count || (layout->design.kind == DESIGN_POINTS &&
                                    layout_points(layout) == share_points(&layout->share));
}

static bool read_design(Reader *reader, Error *error) {
    NameList factors = {0};
    return get_names(reader, "factors", &factors, error) &&
           ((design_read(reader->file, &factors, &reader->arena, &reader->layout) &&
             holds_its_share(&reader->layout)) ||
            fail_damaged(reader, "design", error));
}

static bool read_description(Reader *reader, hid_t first_part, Output *output) {
    Extent shape;
    if (!hdf_get_shape(first_part, &shape))
        return false;
    hsize_t length = shape.size[reader->layout.axis_count];
    double is_count = 0;
    output->threshold = NAN;
    bool read = length <= LONGEST_VECTOR &&
                hdf_get_text(&reader->arena, first_part, "expression", &output->expression) &&
                hdf_get_text(&reader->arena, first_part, "units", &output->unit) &&
                hdf_get_number(first_part, "threshold", &output->threshold) &&
                hdf_get_number(first_part, "is_count", &is_count);
    output->length = read ? (int)length : 0;
    output->is_count = is_count != 0;
    return read;
}

static bool open_output(Reader *reader, Output *output, OutputDatasets *datasets) {
    Arena *arena = &reader->arena;
    output->is_complex = H5Lexists(reader->file, output->name, H5P_DEFAULT) == 0;
    for (int part = 0; part < output_parts(output); part++) {
        hid_t dataset = hdf_open_dataset(reader->file, part_dataset_name(arena, output, part));
        datasets->parts[part] = dataset;
        if (dataset < 0 || (part == 0 && !read_description(reader, dataset, output)) ||
            !hdf_has_shape(dataset, part_shape(&reader->layout, output)))
            return false;
    }
    datasets->status = hdf_open_dataset(reader->file, status_dataset_name(arena, output->name));
    return hdf_has_shape(datasets->status, grid_shape(&reader->layout));
}

static bool open_outputs(Reader *reader, Error *error) {
    NameList names = {0};
    if (!get_names(reader, "outputs", &names, error))
        return false;
    Output *outputs = NEW(&reader->arena, Output, names.count);
    reader->outputs = NEW(&reader->arena, OutputDatasets, names.count);
    reader->layout.outputs = outputs;
    reader->layout.output_count = names.count;
    for (int i = 0; i < names.count; i++) {
        outputs[i].name = names.items[i];
        if (!open_output(reader, &outputs[i], &reader->outputs[i]))
            return fail_damaged(reader, outputs[i].name, error);
    }
    return names.count > 0 || fail_damaged(reader, "outputs", error);
}

static bool read_noises(Reader *reader, Error *error) {
    int count = 0;
    return (hdf_get_numbers(&reader->arena, reader->file, "audit_noise", &reader->audit.noises,
                            &count) &&
            (count == 0 || count == reader->layout.output_count)) ||
           fail_damaged(reader, "audit_noise", error);
}

Reader *reader_open(const char *path, Error *error) {
    Reader *reader = allocate(1, sizeof *reader);
    reader->path = arena_format(&reader->arena, "%s", path);
    Hush hush = hdf_hush();
    bool opened = open_file(reader, error) && check_format(reader, error) &&
                  read_provenance(reader, error) && read_tables(reader, error) &&
                  read_audit(reader, error) && read_share(reader, error) &&
                  read_axes(reader, error) && read_design(reader, error) &&
                  open_outputs(reader, error) && read_noises(reader, error);
    hdf_unhush(hush);
    if (opened)
        return reader;
    hdf_hush_at_exit();
    reader_close(reader);
    return NULL;
}

Reader *reader_over(const Layout *layout, Backing backing) {
    Reader *reader = allocate(1, sizeof *reader);
    *reader = (Reader){.path = "the run",
                       .version = FLOQSCAN_VERSION,
                       .layout = *layout,
                       .audit = {.quantity = ""},
                       .backing = backing};
    return reader;
}

void reader_close(Reader *reader) {
    if (!reader)
        return;
    if (reader->backing.store)
        reader->backing.close(reader->backing.store);
    Hush hush = hdf_hush();
    for (int i = 0; reader->outputs && i < reader->layout.output_count; i++)
        output_datasets_close(&reader->outputs[i]);
    hdf_close(reader->file);
    hdf_unhush(hush);
    arena_free(&reader->arena);
    free(reader);
}

const Layout *reader_layout(const Reader *reader) {
    return &reader->layout;
}

const Audit *reader_audit(const Reader *reader) {
    return &reader->audit;
}

const char *reader_version(const Reader *reader) {
    return reader->version;
}

const char *reader_state(const Reader *reader) {
    return reader->backing.state;
}

bool reader_origin(Reader *reader, Arena *arena, Origin *origin, Error *error) {
    const Design *design = &reader->layout.design;
    *origin = origin_of(&reader->layout);
    if (design->kind != DESIGN_POINTS || origin->shards)
        return true;
    if (design->samples > MOST_LISTED_NUMBERS / (size_t)design->factor_count)
        return fail_damaged(reader, "samples", error);
    double **columns = NEW(arena, double *, design->factor_count);
    origin->columns = columns;
    origin->column_count = design->factor_count;
    origin->rows = design->samples;
    for (int f = 0; f < design->factor_count; f++) {
        columns[f] = NEW(arena, double, design->samples);
        if (!reader_get_factor(reader, f, 0, design->samples, columns[f], error))
            return false;
    }
    return true;
}

bool reader_get(Reader *reader, int output, size_t first, size_t count, const OutputBlock *block,
                Error *error) {
    const Layout *layout = &reader->layout;
    if (output < 0 || output >= layout->output_count || !layout_holds(layout, first, count))
        return FAIL_SYSTEM(error, "%s has no such output or points", reader->path);
    if (reader->backing.store)
        return reader->backing.get(reader->backing.store, output, first, count, block, error);
    const Output *wanted = &layout->outputs[output];
    return output_datasets_read(&reader->outputs[output], wanted, first, count, block) ||
           fail_damaged(reader, wanted->name, error);
}

bool reader_get_factor(Reader *reader, int factor, size_t first, size_t count, double *values,
                       Error *error) {
    if (reader->backing.store) {
        reader->backing.get_factor(reader->backing.store, factor, first, count, values);
        return true;
    }
    const char *name = reader->layout.design.factors[factor].name;
    Hush hush = hdf_hush();
    bool read = factor_read(reader->file, name, first, count, values);
    hdf_unhush(hush);
    return read || fail_damaged(reader, name, error);
}

bool reader_get_indices(Reader *reader, int output, int element, Arena *arena, Indices *indices,
                        Error *error) {
    if (reader->backing.store)
        return reader->backing.get_indices(reader->backing.store, output, element, arena, indices,
                                           error);
    const Output *wanted = &reader->layout.outputs[output];
    Hush hush = hdf_hush();
    bool read = indices_read(reader->file, &reader->layout.design, wanted, element, arena, indices);
    hdf_unhush(hush);
    return read || FAIL_INPUT(error, "%s is damaged: cannot read the indices of '%s'", reader->path,
                              wanted->name);
}
