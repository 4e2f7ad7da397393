#include "store/hdf.h"

#include "base/text.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_TEXT = 1 << 28, MOST_NUMBERS = 1 << 20, WIDEST_NUMBER = 16 };

Hush hdf_hush(void) {
    Hush hush = {0};
    hush.saved = H5Eget_auto2(H5E_DEFAULT, &hush.handler, &hush.data) >= 0;
    if (hush.saved)
        H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    return hush;
}

void hdf_unhush(Hush hush) {
    if (hush.saved)
        H5Eset_auto2(H5E_DEFAULT, hush.handler, hush.data);
}

static void hush_for_good(void) {
    hdf_hush();
}

void hdf_hush_at_exit(void) {
    static atomic_bool arranged;
    if (!atomic_exchange(&arranged, true))
        atexit(hush_for_good); /* runs before HDF5's own, which was registered earlier */
}

hid_t hdf_file_access(void) {
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_fapl_sec2(access);
    /* Blocks are large, so a buffer would only copy them, and put off a write's failure. */
    H5Pset_sieve_buf_size(access, 0);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERS_RELEASE >= 7)
    /* A result never changes once it has its name, and some file systems refuse locks. */
    H5Pset_file_locking(access, false, true);
#endif
    return access;
}

void hdf_close(hid_t id) {
    if (id > 0)
        H5Idec_ref(id);
}

/* Takes over `space`. */
static bool put_attribute(hid_t object, const char *name, hid_t stored_type, hid_t space,
                          hid_t type, const void *data) {
    hid_t attribute = H5Acreate2(object, name, stored_type, space, H5P_DEFAULT, H5P_DEFAULT);
    bool written = attribute >= 0 && H5Awrite(attribute, type, data) >= 0;
    hdf_close(attribute);
    hdf_close(space);
    return written;
}

/* Of fixed length: variable-length strings live in a heap that has no checksum. */
bool hdf_put_text(hid_t object, const char *name, const char *text) {
    if (!text || !*text)
        return true;
    hid_t type = H5Tcopy(H5T_C_S1);
    bool written = H5Tset_size(type, strlen(text)) >= 0 && H5Tset_cset(type, H5T_CSET_UTF8) >= 0 &&
                   H5Tset_strpad(type, H5T_STR_NULLPAD) >= 0 &&
                   put_attribute(object, name, type, H5Screate(H5S_SCALAR), type, text);
    hdf_close(type);
    return written;
}

bool hdf_put_numbers(hid_t object, const char *name, hid_t stored_type, const double *values,
                     size_t count) {
    hsize_t size = count;
    return !count || put_attribute(object, name, stored_type, H5Screate_simple(1, &size, NULL),
                                   H5T_NATIVE_DOUBLE, values);
}

bool hdf_put_number(hid_t object, const char *name, hid_t stored_type, double value) {
    return put_attribute(object, name, stored_type, H5Screate(H5S_SCALAR), H5T_NATIVE_DOUBLE,
                         &value);
}

static hssize_t element_count(hid_t attribute) {
    hid_t space = H5Aget_space(attribute);
    hssize_t count = H5Sget_simple_extent_npoints(space);
    hdf_close(space);
    return count;
}

/* What h5py leaves when someone edits a title with it. */
static bool read_variable_text(Arena *arena, hid_t attribute, hid_t type, const char **text) {
    char *held = NULL;
    if (H5Aread(attribute, type, &held) < 0)
        return false;
    *text = arena_format(arena, "%s", held ? held : "");
    H5free_memory(held);
    return true;
}

static bool read_text(Arena *arena, hid_t attribute, hid_t type, const char **text) {
    if (H5Tget_class(type) != H5T_STRING || element_count(attribute) != 1)
        return false;
    if (H5Tis_variable_str(type) > 0)
        return read_variable_text(arena, attribute, type, text);
    size_t length = H5Tget_size(type);
    if (length > LONGEST_TEXT)
        return false;
    char *bytes = NEW(arena, char, length + 1);
    *text = bytes;
    return H5Aread(attribute, type, bytes) >= 0;
}

bool hdf_get_text(Arena *arena, hid_t object, const char *name, const char **text) {
    *text = "";
    if (H5Aexists(object, name) == 0)
        return true;
    hid_t attribute = H5Aopen(object, name, H5P_DEFAULT), type = H5Aget_type(attribute);
    bool read = type >= 0 && read_text(arena, attribute, type, text);
    hdf_close(type);
    hdf_close(attribute);
    return read;
}

bool hdf_get_numbers(Arena *arena, hid_t object, const char *name, const double **values,
                     int *count) {
    *values = NULL;
    *count = 0;
    if (H5Aexists(object, name) == 0)
        return true;
    hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
    hssize_t stored = element_count(attribute);
    bool read = stored > 0 && stored <= MOST_NUMBERS;
    if (read) {
        double *numbers = NEW(arena, double, stored);
        read = H5Aread(attribute, H5T_NATIVE_DOUBLE, numbers) >= 0;
        *values = numbers;
        *count = (int)stored;
    }
    hdf_close(attribute);
    return read;
}

bool hdf_get_number(hid_t object, const char *name, double *value) {
    Arena arena = {0};
    const double *values = NULL;
    int count = 0;
    bool read = hdf_get_numbers(&arena, object, name, &values, &count) && count <= 1;
    if (read && count == 1)
        *value = values[0];
    arena_free(&arena);
    return read;
}

static bool holds_own_values(hid_t dataset) {
    hid_t creation = H5Dget_create_plist(dataset);
    bool holds = H5Pget_layout(creation) != H5D_VIRTUAL && H5Pget_external_count(creation) == 0 &&
                 H5Dget_storage_size(dataset) > 0;
    hdf_close(creation);
    return holds;
}

/* HDF5 sizes its buffers by the stored type, which damage can make gigabytes wide. */
static bool has_narrow_type(hid_t dataset) {
    hid_t type = H5Dget_type(dataset);
    size_t size = H5Tget_size(type);
    hdf_close(type);
    return size <= WIDEST_NUMBER;
}

hid_t hdf_open_dataset(hid_t file, const char *name) {
    H5L_info_t link;
    if (H5Lget_info(file, name, &link, H5P_DEFAULT) < 0 || link.type != H5L_TYPE_HARD)
        return H5I_INVALID_HID;
    hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
    if (dataset < 0 || (holds_own_values(dataset) && has_narrow_type(dataset)))
        return dataset;
    hdf_close(dataset);
    return H5I_INVALID_HID;
}

bool hdf_get_shape(hid_t dataset, Extent *shape) {
    hid_t space = H5Dget_space(dataset);
    *shape = (Extent){0};
    shape->rank = H5Sget_simple_extent_dims(space, shape->size, NULL);
    bool filled = shape->rank >= 0 && H5Sget_simple_extent_npoints(space) > 0;
    hdf_close(space);
    return filled;
}

bool hdf_has_shape(hid_t dataset, Extent expected) {
    Extent shape;
    return hdf_get_shape(dataset, &shape) && shape.rank == expected.rank &&
           memcmp(shape.size, expected.size, sizeof shape.size) == 0;
}

/* The largest box that starts at element `first` and holds at most `count` consecutive ones.
 * Returns how many it holds. */
static size_t leading_box(const Extent *shape, size_t first, size_t count, hsize_t *start,
                          hsize_t *size) {
    size_t held = 1;
    bool growing = true;
    for (int d = shape->rank - 1; d >= 0; d--) {
        start[d] = first % shape->size[d];
        first /= shape->size[d];
        hsize_t room = shape->size[d] - start[d], wanted = growing ? count / held : 1;
        size[d] = wanted < room ? wanted : room;
        held *= size[d];
        growing = growing && size[d] == shape->size[d];
    }
    return held;
}

/* Memory is given the box's own shape, or HDF5 would move the elements one at a time. */
static bool move_box(hid_t dataset, hid_t type, int rank, const hsize_t *start, const hsize_t *size,
                     const char *source, char *target) {
    hid_t stored = H5Dget_space(dataset), memory = H5Screate_simple(rank, size, NULL);
    bool moved =
        (rank == 0 || H5Sselect_hyperslab(stored, H5S_SELECT_SET, start, NULL, size, NULL) >= 0) &&
        (source ? H5Dwrite(dataset, type, memory, stored, H5P_DEFAULT, source)
                : H5Dread(dataset, type, memory, stored, H5P_DEFAULT, target)) >= 0;
    hdf_close(memory);
    hdf_close(stored);
    return moved;
}

static bool holds_range(const Extent *shape, size_t first, size_t count) {
    size_t total = 1;
    for (int d = 0; d < shape->rank; d++)
        total *= shape->size[d];
    return first <= total && count <= total - first;
}

/* One of `source` and `target` is null. */
static bool move_range(hid_t dataset, hid_t type, size_t first, size_t count, const char *source,
                       char *target) {
    Extent shape;
    if (!hdf_get_shape(dataset, &shape) || !holds_range(&shape, first, count))
        return false;
    for (size_t done = 0; done < count;) {
        hsize_t start[H5S_MAX_RANK] = {0}, size[H5S_MAX_RANK] = {0};
        size_t offset = done * H5Tget_size(type);
        done += leading_box(&shape, first + done, count - done, start, size);
        if (!move_box(dataset, type, shape.rank, start, size, source ? source + offset : NULL,
                      target ? target + offset : NULL))
            return false;
    }
    return true;
}

bool hdf_write(hid_t dataset, hid_t type, size_t first, size_t count, const void *elements) {
    return move_range(dataset, type, first, count, elements, NULL);
}

bool hdf_read(hid_t dataset, hid_t type, size_t first, size_t count, void *elements) {
    return move_range(dataset, type, first, count, NULL, elements);
}

bool hdf_write_named(hid_t file, const char *name, hid_t type, size_t first, size_t count,
                     const void *elements) {
    hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
    bool written = dataset >= 0 && hdf_write(dataset, type, first, count, elements);
    hdf_close(dataset);
    return written;
}
