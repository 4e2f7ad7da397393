#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for memfd_create and sync_file_range  \
                     */
#include "store/writer.h"

#include "base/file.h"
#include "base/text.h"
#include "store/dataset.h"
#include "store/design_file.h"
#include "store/indices_file.h"
#include "store/room.h"
#include "store/skeleton.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { STORING_POINTS = 1 << 17 };

struct Writer {
    const Layout *layout;
    Draft draft;
    hid_t file;
    OutputDatasets *outputs;
    size_t points_stored;
};

/* A complex output claims its bare name too: the reader knows it by that dataset's absence. */
static NameList claimed_names(Arena *arena, const Layout *layout) {
    NameList names = {0};
    for (int i = 0; i < layout->axis_count; i++)
        PUSH(arena, names, layout->axes[i].name);
    design_claim_names(arena, &layout->design, &names);
    for (int i = 0; i < layout->output_count; i++) {
        const Output *output = &layout->outputs[i];
        PUSH(arena, names, output->name);
        PUSH(arena, names, status_dataset_name(arena, output->name));
        if (output->length)
            PUSH(arena, names, index_dataset_name(arena, output));
        for (int part = 0; output->is_complex && part < COMPLEX_PARTS; part++)
            PUSH(arena, names, part_dataset_name(arena, output, part));
        indices_claim_names(arena, &layout->design, output, &names);
    }
    return names;
}

static bool check_name(const NameList *names, int index, Error *error) {
    const char *name = names->items[index];
    if (!*name || *name == '.' || strpbrk(name, "/ \t\r\n"))
        return FAIL_INPUT(error, "'%s' cannot be the name of an axis or an output", name);
    if (name_index(names, name) < index)
        return FAIL_INPUT(error,
                          "the result would hold two datasets named '%s'; give the output another "
                          "name, as in --compute NAME=EXPR",
                          name);
    return true;
}

static bool check_names(const Layout *layout, Error *error) {
    Arena arena = {0};
    NameList names = claimed_names(&arena, layout);
    bool valid = true;
    for (int i = 0; valid && i < names.count; i++)
        valid = check_name(&names, i, error);
    arena_free(&arena);
    return valid;
}

static bool check_sizes(const Layout *layout, Error *error) {
    if (layout->axis_count > MAX_AXES)
        return FAIL_INPUT(error, "a result can have at most %d axes", MAX_AXES);
    for (int i = 0; i < layout->axis_count; i++)
        if (!layout->axes[i].count)
            return FAIL_INPUT(error, "the axis '%s' has no points", layout->axes[i].name);
    return layout->output_count > 0 || FAIL_INPUT(error, "a result needs at least one output");
}

bool writer_check(const char *path, bool replace, const Layout *layout, Error *error) {
    return check_sizes(layout, error) && check_names(layout, error) &&
           check_target(path, replace, error);
}

/* HDF5 leaves the errno of the system call that failed. Callers clear it first. */
static bool fail_writing(const Writer *writer, Error *error) {
    return FAIL_SYSTEM(error, "cannot write %s: %s", writer->draft.path,
                       errno ? strerror(errno) : "the HDF5 library failed");
}

static bool create_file(Writer *writer, Error *error) {
    Hush hush = hdf_hush();
    writer->file = create_result_file(writer->draft.temporary);
    if (writer->file >= 0)
        errno = 0;
    bool created =
        (writer->file >= 0 && skeleton_build(writer->file, writer->layout, writer->outputs)) ||
        fail_writing(writer, error);
    hdf_unhush(hush);
    return created;
}

Writer *writer_open(const char *path, bool replace, const Layout *layout, Error *error) {
    if (!writer_check(path, replace, layout, error) ||
        !check_room(path, layout_bytes(layout), 0, error))
        return NULL;
    Writer *writer = allocate(1, sizeof *writer);
    writer->layout = layout;
    writer->outputs = allocate((size_t)layout->output_count, sizeof *writer->outputs);
    if (draft_begin(&writer->draft, path, replace, error) && create_file(writer, error))
        return writer;
    writer_discard(writer);
    return NULL;
}

static bool put_output(const Output *output, const OutputDatasets *datasets, size_t first,
                       size_t count, const OutputBlock *block) {
    size_t elements = (size_t)output_elements(output);
    for (int part = 0; part < output_parts(output); part++)
        if (!hdf_write(datasets->parts[part], H5T_NATIVE_DOUBLE, first * elements, count * elements,
                       block->parts[part]))
            return false;
    return hdf_write(datasets->status, H5T_NATIVE_UINT8, first, count, block->status);
}

static int file_descriptor(const Writer *writer) {
    void *handle = NULL;
    return H5Fget_vfd_handle(writer->file, H5P_DEFAULT, &handle) >= 0 ? *(int *)handle : -1;
}

/* Otherwise the final sync would wait for all of a large file, with nothing else to do. */
static void start_storing(const Writer *writer) {
#ifdef SYNC_FILE_RANGE_WRITE
    sync_file_range(file_descriptor(writer), 0, 0, SYNC_FILE_RANGE_WRITE);
#endif
}

bool writer_put(Writer *writer, size_t first, size_t count, const OutputBlock *blocks,
                Error *error) {
    const Layout *layout = writer->layout;
    if (!layout_holds(layout, first, count))
        return FAIL_SYSTEM(error, "cannot write %s: points beyond its last", writer->draft.path);
    Hush hush = hdf_hush();
    errno = 0;
    bool stored = true;
    for (int i = 0; stored && i < layout->output_count; i++)
        stored = put_output(&layout->outputs[i], &writer->outputs[i], first, count, &blocks[i]) ||
                 fail_writing(writer, error);
    hdf_unhush(hush);
    writer->points_stored += stored ? count : 0;
    if (writer->points_stored / STORING_POINTS != (writer->points_stored - count) / STORING_POINTS)
        start_storing(writer);
    return stored;
}

/* A file that HDF5 1.10 fails to close crashes the process at exit. So what is left to write of an
 * abandoned file goes to memory, or at least into the space that its values took. */
static void make_closable(const Writer *writer) {
    int file = file_descriptor(writer);
#ifdef MFD_CLOEXEC
    int memory = memfd_create("floqscan", MFD_CLOEXEC);
    if (memory >= 0) {
        dup2(memory, file);
        close(memory);
    }
#endif
    while (ftruncate(file, 0) != 0 && errno == EINTR)
        continue;
    /* A failed flush leaves HDF5's cache in a state that fails the next one, and that one only. */
    H5Fflush(writer->file, H5F_SCOPE_LOCAL);
}

bool writer_put_factors(Writer *writer, size_t first, size_t count, double *const *columns,
                        Error *error) {
    const Design *design = &writer->layout->design;
    Hush hush = hdf_hush();
    errno = 0;
    bool stored = true;
    for (int i = 0; stored && i < design->factor_count; i++)
        stored = hdf_write_named(writer->file, design->factors[i].name, H5T_NATIVE_DOUBLE, first,
                                 count, columns[i]) ||
                 fail_writing(writer, error);
    hdf_unhush(hush);
    return stored;
}

bool writer_put_indices(Writer *writer, int output, int element, const Indices *indices,
                        Error *error) {
    const Layout *layout = writer->layout;
    Hush hush = hdf_hush();
    errno = 0;
    bool stored =
        indices_write(writer->file, &layout->design, &layout->outputs[output], element, indices) ||
        fail_writing(writer, error);
    hdf_unhush(hush);
    return stored;
}

bool writer_get(Writer *writer, int output, size_t first, size_t count, const OutputBlock *block,
                Error *error) {
    errno = 0;
    return output_datasets_read(&writer->outputs[output], &writer->layout->outputs[output], first,
                                count, block) ||
           fail_writing(writer, error);
}

static bool close_file(Writer *writer) {
    for (int i = 0; i < writer->layout->output_count; i++)
        output_datasets_close(&writer->outputs[i]);
    bool closed = H5Fclose(writer->file) >= 0;
    writer->file = 0;
    return closed;
}

/* Every failure of the disk shows in the flush or the sync, while the file can still be closed. */
static bool complete_file(Writer *writer, const Audit *audit, Error *error) {
    Hush hush = hdf_hush();
    errno = 0;
    bool complete =
        (skeleton_put_provenance(writer->file, writer->layout, audit) &&
         H5Fflush(writer->file, H5F_SCOPE_LOCAL) >= 0 &&
         (fsync(file_descriptor(writer)) == 0 || errno == EINVAL) && close_file(writer)) ||
        fail_writing(writer, error);
    hdf_unhush(hush);
    return complete;
}

/* Nothing is filled beforehand, so a point left out would read as zero with the status ok. */
static bool check_all_stored(const Writer *writer, Error *error) {
    size_t points = layout_points(writer->layout);
    return writer->points_stored == points ||
           FAIL_SYSTEM(error, "cannot finish %s: %zu of its %zu points were stored",
                       writer->draft.path, writer->points_stored, points);
}

bool writer_finish(Writer *writer, const Audit *audit, Error *error) {
    bool finished = check_all_stored(writer, error) && complete_file(writer, audit, error) &&
                    draft_commit(&writer->draft, error);
    writer_discard(writer);
    return finished;
}

void writer_discard(Writer *writer) {
    if (!writer)
        return;
    if (writer->file > 0) {
        Hush hush = hdf_hush();
        make_closable(writer);
        close_file(writer);
        hdf_unhush(hush);
    }
    draft_discard(&writer->draft);
    free(writer->outputs);
    free(writer);
}
