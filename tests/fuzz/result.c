/* A result file: summarised, exported, drawn and loaded to be run again.
 *
 * Changed bytes seldom get past HDF5's checksums, so the input is a recipe for a sound HDF5 file
 * with any contents. Each line is one of these, where the OBJECT / is the file and ~ in a text is
 * a line break:
 *
 *     dataset NAME SIZE... = VALUE...     (the values repeat; none leaves it unwritten)
 *     numbers OBJECT NAME VALUE...
 *     text OBJECT NAME TEXT
 */
#include "harness.h"

#include "base/number.h"
#include "base/text.h"
#include "plot/plot.h"
#include "store/dataset.h"
#include "store/report.h"

#include <string.h>

enum { MOST_VALUES = 2048 };

typedef LIST(double) Numbers;

static const char *take_word(Arena *arena, const char **line) {
    size_t length = strcspn(*line, " ");
    const char *word = arena_copy(arena, *line, length);
    *line += length + ((*line)[length] == ' ');
    return word;
}

static Numbers take_numbers(Arena *arena, const char **line) {
    Numbers numbers = {0};
    for (const char *word = NULL; **line && !same(word = take_word(arena, line), "=");)
        PUSH(arena, numbers, number_read(word, NULL));
    return numbers;
}

static void add_dataset(Arena *arena, hid_t file, const char *name, const char *line) {
    Numbers sizes = take_numbers(arena, &line), values = take_numbers(arena, &line);
    Extent shape = {0};
    double count = 1;
    for (; shape.rank < sizes.count && shape.rank < H5S_MAX_RANK; shape.rank++) {
        double size = sizes.items[shape.rank];
        shape.size[shape.rank] = size >= 0 && size < 1e18 ? (hsize_t)size : 1;
        count *= (double)shape.size[shape.rank];
    }
    hid_t space = H5Screate_simple(shape.rank, shape.size, NULL);
    hid_t dataset =
        H5Dcreate2(file, name, H5T_IEEE_F64LE, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    if (values.count > 0 && count <= MOST_VALUES) {
        double repeated[MOST_VALUES];
        for (int i = 0; i < MOST_VALUES; i++)
            repeated[i] = values.items[i % values.count];
        H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, repeated);
    }
    hdf_close(dataset);
    hdf_close(space);
}

static void add_attribute(Arena *arena, hid_t object, bool is_text, const char *line) {
    const char *name = take_word(arena, &line);
    if (is_text) {
        char *text = arena_copy(arena, line, strlen(line));
        for (char *mark = text; (mark = strchr(mark, '~'));)
            *mark = '\n';
        hdf_put_text(object, name, text);
    } else {
        Numbers numbers = take_numbers(arena, &line);
        hdf_put_numbers(object, name, H5T_IEEE_F64LE, numbers.items, (size_t)numbers.count);
    }
}

static void follow_line(Arena *arena, hid_t file, const char *line) {
    const char *kind = take_word(arena, &line), *name = take_word(arena, &line);
    if (same(kind, "dataset")) {
        add_dataset(arena, file, name, line);
        return;
    }
    hid_t object = H5Oopen(file, name, H5P_DEFAULT);
    add_attribute(arena, object, same(kind, "text"), line);
    hdf_close(object);
}

static void write_file(Arena *arena, const char *path, const char *recipe) {
    Hush hush = hdf_hush();
    hid_t file = create_result_file(path);
    require(file >= 0, "the temporary folder takes files");
    while (*recipe) {
        size_t length = strcspn(recipe, "\n");
        follow_line(arena, file, arena_copy(arena, recipe, length));
        recipe += length + (recipe[length] == '\n');
    }
    hdf_close(file);
    hdf_unhush(hush);
}

static void require_outcome(bool done, Error *error) {
    if (!done)
        require_message(error);
    *error = (Error){0};
}

static void show(Arena *arena, Reader *reader) {
    Error error = {0};
    FILE *stream = fopen(scratch_path(arena, "shown.txt"), "w");
    require(stream, "the temporary folder takes files");
    require_outcome(report_info(reader, stream, &error), &error);
    require_outcome(report_csv(reader, stream, &error), &error);
    require_outcome(plot_preview(reader, 40, stream, &error), &error);
    require_outcome(plot_output(reader, NULL, scratch_path(arena, "picture.svg"), NULL, &error),
                    &error);
    static const char *const views[] = {"factors", "histogram", "convergence", "pairs"};
    for (size_t i = 0; reader_layout(reader)->design.kind && i < COUNT_OF(views); i++)
        require_outcome(plot_output(reader, NULL, scratch_path(arena, "picture.svg"),
                                    (const char *[]){"show", views[i], NULL}, &error),
                        &error);
    fclose(stream);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena arena = {0};
    Error error = {0};
    const char *path = scratch_path(&arena, "result.h5");
    write_file(&arena, path, arena_copy(&arena, (const char *)data, size));
    Reader *reader = reader_open(path, &error);
    require_outcome(reader, &error);
    if (reader) {
        show(&arena, reader);
        Scan *scan = scan_load(path, &error);
        require_outcome(scan, &error);
        if (scan)
            plan_scan(scan);
        scan_free(scan);
    }
    reader_close(reader);
    arena_free(&arena);
    return 0;
}
