#include "store/dataset.h"

#include "base/text.h"

#include <hdf5_hl.h>
#include <math.h>

enum { SCALE_BLOCK = 8192, MOST_COMPACT_ATTRIBUTES = 32 };

static const unsigned creation_order = H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED;

/* netCDF readers need the order of creation. Compact attributes are under the header's checksum. */
static hid_t creation_properties(hid_t kind) {
    hid_t properties = H5Pcreate(kind);
    H5Pset_attr_creation_order(properties, creation_order);
    H5Pset_attr_phase_change(properties, MOST_COMPACT_ATTRIBUTES, MOST_COMPACT_ATTRIBUTES);
    H5Pset_obj_track_times(properties, false);
    return properties;
}

hid_t create_result_file(const char *path) {
    hid_t creation = creation_properties(H5P_FILE_CREATE), access = hdf_file_access();
    H5Pset_link_creation_order(creation, creation_order);
    /* The oldest format with checksums and with attributes over 64 KB. */
    H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
    hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, creation, access);
    hdf_close(access);
    hdf_close(creation);
    return file;
}

hid_t create_dataset(hid_t file, const char *name, hid_t type, const Extent *shape,
                     const double *fill) {
    hid_t creation = creation_properties(H5P_DATASET_CREATE), link = H5Pcreate(H5P_LINK_CREATE);
    H5Pset_char_encoding(link, H5T_CSET_UTF8);
    if (H5Tis_variable_str(type) <= 0) /* HDF5 insists on filling those */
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

/* Converting would take HDF5 longer than writing. */
static bool write_point_numbers(hid_t scale, const Axis *axis) {
    int64_t numbers[SCALE_BLOCK];
    for (size_t first = 0; first < axis->count; first += SCALE_BLOCK) {
        size_t count = block_length(first, axis->count, SCALE_BLOCK);
        for (size_t i = 0; i < count; i++)
            numbers[i] = (int64_t)share_point(&axis->share, first + i);
        if (!hdf_write(scale, H5T_NATIVE_INT64, first, count, numbers))
            return false;
    }
    return true;
}

bool create_scale(hid_t file, const Axis *axis, hid_t type, hid_t *scale) {
    *scale = create_dataset(file, axis->name, type, &(Extent){1, {axis->count}}, NULL);
    return *scale >= 0 && H5DSset_scale(*scale, axis->name) >= 0 &&
           hdf_put_text(*scale, "long_name", axis->about) &&
           hdf_put_text(*scale, "units", axis->unit) &&
           (axis->share.total ? write_point_numbers : write_scale_values)(*scale, axis);
}

static bool create_attached(hid_t file, const char *name, hid_t type, const Dimensions *over,
                            const double *fill, hid_t *dataset) {
    *dataset = create_dataset(file, name, type, &over->shape, fill);
    bool created = *dataset >= 0;
    for (int i = 0; created && i < over->shape.rank; i++)
        created = H5DSattach_scale(*dataset, over->scales[i], (unsigned)i) >= 0;
    return created;
}

bool create_numbers(hid_t file, const char *name, const Dimensions *over, const char *long_name,
                    const char *unit, hid_t *dataset) {
    const double missing = NAN;
    return create_attached(file, name, H5T_IEEE_F64LE, over, &missing, dataset) &&
           hdf_put_numbers(*dataset, "_FillValue", H5T_IEEE_F64LE, &missing, 1) &&
           hdf_put_text(*dataset, "long_name", long_name) && hdf_put_text(*dataset, "units", unit);
}

bool create_statuses(Arena *arena, hid_t file, const char *owner, const Dimensions *over,
                     hid_t *dataset) {
    double flags[STATUS_COUNT];
    Text words = {0};
    for (int status = 0; status < STATUS_COUNT; status++) {
        flags[status] = status;
        text_add(&words, "%s%s", status ? " " : "", status_name((Status)status));
    }
    const char *meanings = text_finish(&words, arena);
    return create_attached(file, status_dataset_name(arena, owner), H5T_STD_U8LE, over, NULL,
                           dataset) &&
           hdf_put_text(*dataset, "long_name", arena_format(arena, "status of %s", owner)) &&
           hdf_put_numbers(*dataset, "flag_values", H5T_STD_U8LE, flags, STATUS_COUNT) &&
           hdf_put_text(*dataset, "flag_meanings", meanings);
}
