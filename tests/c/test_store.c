/* Result files: what is written comes back, and what is wrong is refused. */
#include "base/file.h"
#include "base/text.h"
#include "store/report.h"
#include "store/room.h"
#include "store/writer.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>
#include <fcntl.h>
#include <glob.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#if __has_include(<hdf5.h>)
#include <hdf5.h>
#else
#include <hdf5/serial/hdf5.h> /* Debian's place for it */
#endif

static const char *const path = "result.h5";
static const double listed[] = {3, 0.1, 2, -7};
static const Axis axes[] = {{"e", "", "amplitude", 3, false, 0, 1, .values = NULL},
                            {"β", "1/year", "contact rate", 5, true, 100, 0.01, .values = NULL},
                            {"L", "day", "", 4, false, 0, 0, .values = listed}};
static const Output outputs[] = {{"R0", "R0", "", 0, false, false, 1},
                                 {"λ", "multipliers", "", 2, true, false, 1},
                                 {"n", "strobe(I, 3)", "people", 3, false, true, NAN},
                                 {"z", "multipliers[1]", "", 0, true, false, NAN}};
static const Attachment tables[] = {{"../β.csv", "t,x\n0,1\n"}, {"rain.csv", "Jan;2,5"}};
static const Audit audit = {12, 3e-7, "R0", NULL};

static Arena arena;
static Error error;

static Layout sample_layout(int axis_count, int output_count) {
    static const double contours[] = {1.5, 2};
    return (Layout){axes,
                    axis_count,
                    outputs,
                    output_count,
                    "A title",
                    "sir",
                    "name: β\n",
                    "axes: {}",
                    "a CPU",
                    "double",
                    .tolerance = 1e-8,
                    .contours = contours,
                    .contour_count = 2,
                    .tables = tables,
                    .table_count = 2};
}

static Status sample_status(size_t point) {
    return point % 7 == 2 ? STATUS_STEP_LIMIT : STATUS_OK;
}

static double sample_value(size_t point, int part, size_t element) {
    return sample_status(point) ? NAN : (double)point / 3 + 100 * part + 1000 * (double)element;
}

static bool put_samples(Writer *writer, const Layout *layout, size_t first, size_t count) {
    OutputBlock blocks[COUNT_OF(outputs)];
    for (int i = 0; i < layout->output_count; i++) {
        size_t elements = (size_t)output_elements(&layout->outputs[i]);
        blocks[i] = block_new(&arena, &layout->outputs[i], count);
        for (size_t k = 0; k < count * elements; k++) {
            size_t point = first + k / elements;
            blocks[i].status[k / elements] = (uint8_t)sample_status(point);
            for (int part = 0; part < output_parts(&layout->outputs[i]); part++)
                blocks[i].parts[part][k] = sample_value(point, part, k % elements);
        }
    }
    return writer_put(writer, first, count, blocks, &error);
}

/* Last block first. */
static void write_samples(const Layout *layout, size_t step) {
    Writer *writer = writer_open(path, true, layout, &error);
    assert_non_null(writer);
    size_t points = layout_points(layout);
    for (size_t block = (points + step - 1) / step; block-- > 0;)
        assert_true(
            put_samples(writer, layout, block * step, block_length(block * step, points, step)));
    assert_true(writer_finish(writer, &audit, &error));
}

static Reader *reopened(const Layout *layout, size_t step) {
    write_samples(layout, step);
    Reader *reader = reader_open(path, &error);
    assert_non_null(reader);
    return reader;
}

static void assert_samples(Reader *reader, int index, size_t first, size_t count) {
    const Output *output = &reader_layout(reader)->outputs[index];
    size_t elements = (size_t)output_elements(output);
    OutputBlock block = block_new(&arena, output, count);
    assert_true(reader_get(reader, index, first, count, &block, &error));
    for (size_t k = 0; k < count * elements; k++) {
        assert_int_equal(block.status[k / elements], sample_status(first + k / elements));
        for (int part = 0; part < output_parts(output); part++) {
            double expected = sample_value(first + k / elements, part, k % elements);
            assert_memory_equal(&block.parts[part][k], &expected, sizeof expected);
        }
    }
}

static void assert_holds(const char *text, const char *part) {
    if (!strstr(text, part))
        fail_msg("'%s' is not in:\n%s", part, text);
}

static void assert_error(ErrorKind kind, const char *part) {
    assert_holds(error.message, part);
    assert_int_equal(error.kind, kind);
}

static size_t files_here(void) {
    glob_t found = {0};
    size_t count = glob("*", 0, NULL, &found) == 0 ? found.gl_pathc : 0;
    globfree(&found);
    return count;
}

static int tidy_up(void **state) {
    (void)state;
    arena_free(&arena);
    unlink(path);
    return files_here() == 0 && H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_ALL) == 0 ? 0 : -1;
}

static void any_range_of_any_shape_comes_back(void **state) {
    (void)state;
    for (int axis_count = 0; axis_count <= 3; axis_count++)
        for (size_t step = 1; step < 70; step += 6) {
            Layout layout = sample_layout(axis_count, 4);
            Reader *reader = reopened(&layout, step);
            size_t points = layout_points(&layout);
            for (int output = 0; output < 4; output++)
                for (size_t first = 0; first < points; first += 11)
                    assert_samples(reader, output, first, block_length(first, points, step + 2));
            reader_close(reader);
        }
}

static void assert_same_axis(const Axis *read, const Axis *written) {
    assert_string_equal(read->name, written->name);
    assert_string_equal(read->unit, written->unit);
    assert_string_equal(read->about, written->about);
    assert_int_equal(read->count, written->count);
    assert_true(read->logarithmic == written->logarithmic && !read->values == !written->values);
    for (size_t i = 0; i < written->count; i++)
        assert_true(axis_value(read, i) == axis_value(written, i));
}

static void assert_same_output(const Output *read, const Output *written) {
    assert_string_equal(read->name, written->name);
    assert_string_equal(read->expression, written->expression);
    assert_string_equal(read->unit, written->unit);
    assert_int_equal(read->length, written->length);
    assert_true(read->is_complex == written->is_complex && read->is_count == written->is_count);
    assert_memory_equal(&read->threshold, &written->threshold, sizeof(double));
}

static void the_layout_comes_back(void **state) {
    (void)state;
    Layout layout = sample_layout(3, 4);
    layout.model_text = memset(NEW(&arena, char, (1 << 20) + 1), 'm', 1 << 20);
    Reader *reader = reopened(&layout, 60);
    const Layout *read = reader_layout(reader);
    assert_true(read->axis_count == 3 && read->output_count == 4 && read->tolerance == 1e-8);
    for (int i = 0; i < 3; i++)
        assert_same_axis(&read->axes[i], &axes[i]);
    for (int i = 0; i < 4; i++)
        assert_same_output(&read->outputs[i], &outputs[i]);
    assert_string_equal(read->model_text, layout.model_text);
    assert_string_equal(read->scan_text, layout.scan_text);
    assert_int_equal(read->table_count, 2);
    for (int i = 0; i < 2; i++) {
        assert_string_equal(read->tables[i].name, tables[i].name);
        assert_string_equal(read->tables[i].text, tables[i].text);
    }
    assert_true(read->contour_count == 2 && read->contours[0] == 1.5 && read->contours[1] == 2);
    assert_true(reader_audit(reader)->points == 12 && reader_audit(reader)->worst == 3e-7);
    reader_close(reader);
    struct stat facts;
    assert_true(stat(path, &facts) == 0 && (double)facts.st_size <= layout_bytes(&layout));
}

static void assert_refused(const char *target, const Layout *layout, const char *reason) {
    assert_null(writer_open(target, false, layout, &error));
    assert_error(ERROR_INPUT, reason);
}

static void bad_targets_and_names_are_refused(void **state) {
    (void)state;
    Layout layout = sample_layout(1, 2);
    assert_refused("missing/result.h5", &layout, "No such file");
    Output clashing[] = {outputs[1], outputs[0]};
    layout.outputs = clashing;
    static const char *const taken[] = {"e", "λ", "λ_re", "λ_status", "λ_index"};
    for (size_t i = 0; i < COUNT_OF(taken); i++) {
        clashing[1].name = taken[i];
        assert_refused(path, &layout, "two datasets named");
    }
    clashing[1].name = "a/b";
    assert_refused(path, &layout, "cannot be the name");
    layout = sample_layout(1, 1);
    layout.axes = &(Axis){"e", "", "", (size_t)1 << 58, false, 0, 1, .values = NULL};
    assert_refused(path, &layout, "there is room for");
}

static void an_unfinished_file_leaves_the_old_one(void **state) {
    (void)state;
    Layout layout = sample_layout(2, 1);
    assert_true(file_write(path, "old", 3, &error));
    assert_refused(path, &layout, "exists");
    Writer *writer = writer_open(path, true, &layout, &error);
    assert_true(put_samples(writer, &layout, 0, 14));
    assert_false(put_samples(writer, &layout, 14, 2));
    assert_false(writer_finish(writer, &audit, &error));
    assert_error(ERROR_SYSTEM, "14 of its 15 points");
    assert_true(file_exists(path) && !is_hdf5_file(path));
}

static void fill_the_disk(void) {
    hid_t file = 0;
    void *descriptor = NULL;
    assert_int_equal(H5Fget_obj_ids(H5F_OBJ_ALL, H5F_OBJ_FILE, 1, &file), 1);
    assert_true(H5Fget_vfd_handle(file, H5P_DEFAULT, &descriptor) >= 0);
    int full = open("/dev/full", O_RDWR);
    assert_true(descriptor && dup2(full, *(int *)descriptor) >= 0);
    close(full);
}

static void a_full_disk_is_a_clean_error(void **state) {
    (void)state;
    if (access("/dev/full", W_OK) != 0)
        skip();
    Layout layout = sample_layout(3, 4);
    Writer *writer = writer_open(path, false, &layout, &error);
    fill_the_disk();
    assert_false(put_samples(writer, &layout, 0, 60));
    assert_error(ERROR_SYSTEM, "No space left");
    writer_discard(writer);

    writer = writer_open(path, false, &layout, &error);
    assert_true(put_samples(writer, &layout, 0, 60));
    fill_the_disk();
    assert_false(writer_finish(writer, &audit, &error));
    assert_error(ERROR_SYSTEM, "No space left");
    assert_int_equal(files_here(), 0);
}

static void assert_unreadable(const char *reason) {
    assert_null(reader_open(path, &error));
    assert_error(ERROR_INPUT, reason);
}

static void write_bare_file(int format) {
    hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
    hid_t space = H5Screate(H5S_SCALAR);
    hid_t attribute = H5Acreate2(file, format ? "floqscan_format" : "other", H5T_NATIVE_INT, space,
                                 H5P_DEFAULT, H5P_DEFAULT);
    H5Awrite(attribute, H5T_NATIVE_INT, &format);
    H5Aclose(attribute);
    H5Sclose(space);
    H5Fclose(file);
}

static void other_files_are_told_apart(void **state) {
    (void)state;
    assert_unreadable("No such file");
    assert_true(file_write(path, "name: sir\n", 10, &error));
    assert_unreadable("not HDF5");
    write_bare_file(0);
    assert_unreadable("not a floqscan result");
    write_bare_file(1);
    assert_unreadable("damaged");
    write_bare_file(2);
    assert_unreadable("use a later floqscan");
}

static char *report_of(Reader *reader, bool (*report)(Reader *, FILE *, Error *)) {
    char *bytes = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&bytes, &length);
    bool written = report(reader, stream, &error);
    fclose(stream);
    char *text = written ? arena_copy(&arena, bytes, length) : NULL;
    free(bytes);
    reader_close(reader);
    return text;
}

static herr_t count_complaint(hid_t stack, void *count) {
    (void)stack;
    ++*(int *)count;
    return 0;
}

static void overwrite(const char *bytes, size_t length) {
    FILE *file = fopen(path, "wb");
    assert_int_equal(fwrite(bytes, 1, length, file), length);
    fclose(file);
}

/* HDF5 1.10 leaks a header whose checksum fails. tidy_up() finds the handles that we leave open. */
const char *__lsan_default_suppressions(void) { /* NOLINT(bugprone-reserved-identifier) */
    return "leak:libhdf5";
}

static void damage_is_reported_quietly(void **state) {
    (void)state;
    static int complaints;
    Layout layout = sample_layout(3, 2);
    write_samples(&layout, 60);
    char *bytes = NULL;
    size_t length = 0, refusals = 0;
    assert_true(file_read(&arena, path, 1 << 20, &bytes, &length, &error));
    H5Eset_auto2(H5E_DEFAULT, count_complaint, &complaints);
    overwrite(bytes, length - 1);
    assert_unreadable("cut short");
    for (size_t at = 8; at < length; at += 97) {
        bytes[at] ^= 0x40;
        overwrite(bytes, length);
        bytes[at] ^= 0x40;
        Reader *reader = reader_open(path, &error);
        if (reader && report_of(reader, report_info))
            continue;
        assert_error(ERROR_INPUT, "damaged");
        refusals++;
    }
    assert_true(refusals > 20 && complaints == 0);
    assert_true(H5Fclose(H5I_INVALID_HID) < 0 && complaints == 1);
}

static void info_gives_ranges_counts_and_provenance(void **state) {
    (void)state;
    Layout layout = sample_layout(3, 2);
    const char *text = report_of(reopened(&layout, 60), report_info);
    assert_holds(text, "  β: 100 to 0.01 [1/year], 5 points, log scale (contact rate)\n");
    assert_holds(text, "  L: 3, 0.1, 2, -7 [day], 4 listed points");
    assert_holds(text, "  R0\n    range: 0 to 19.66666667\n    status: 51 ok, 9 step_limit\n");
    assert_holds(text, "  λ = multipliers, a complex vector of 2\n    re: 0 to 1019.666667\n");
    assert_holds(text, "title: A title\nmodel: sir\npoints: 60\n");
    assert_holds(text, "device: a CPU\nprecision: double\ntolerance: 1e-08\n");
    assert_holds(text, "worst disagreement 3e-07 in R0, which EXCEEDS");
}

static void csv_has_a_row_per_point(void **state) {
    (void)state;
    Layout layout = sample_layout(1, 2);
    assert_string_equal(
        report_of(reopened(&layout, 3), report_csv),
        "e,R0,R0_status,λ_re_1,λ_re_2,λ_im_1,λ_im_2,λ_log_abs_1,λ_log_abs_2,λ_status\n"
        "0,0,ok,0,1000,100,1100,200,1200,ok\n"
        "0.5,0.3333333333333333,ok,0.3333333333333333,1000.3333333333334,100.33333333333333,"
        "1100.3333333333333,200.33333333333334,1200.3333333333333,ok\n"
        "1,,step_limit,,,,,,,step_limit\n");
}

static void csv_keeps_its_place_across_blocks(void **state) {
    (void)state;
    const Axis grid[] = {{"a", "", "", 2, false, 0, 1, .values = NULL},
                         {"b", "", "", 70000, false, 0, 69999, .values = NULL}};
    Layout layout = sample_layout(2, 1);
    layout.axes = grid;
    const char *text = report_of(reopened(&layout, 50000), report_csv);
    assert_holds(text, "\n0,69999,23333,ok\n1,0,");
    assert_true(ends_with(text, "\n1,69998,46666,ok\n1,69999,46666.333333333336,ok\n"));
}

static void a_failing_stream_is_reported(void **state) {
    (void)state;
    Layout layout = sample_layout(1, 1);
    Reader *reader = reopened(&layout, 3);
    FILE *read_only = fopen(path, "rb");
    assert_false(report_csv(reader, read_only, &error));
    assert_error(ERROR_SYSTEM, "cannot write the CSV");
    assert_false(report_info(reader, read_only, &error));
    fclose(read_only);
    reader_close(reader);
}

#define TEST(name) cmocka_unit_test_teardown(name, tidy_up)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(any_range_of_any_shape_comes_back), TEST(the_layout_comes_back),
        TEST(bad_targets_and_names_are_refused), TEST(an_unfinished_file_leaves_the_old_one),
        TEST(a_full_disk_is_a_clean_error),      TEST(other_files_are_told_apart),
        TEST(damage_is_reported_quietly),        TEST(info_gives_ranges_counts_and_provenance),
        TEST(csv_has_a_row_per_point),           TEST(csv_keeps_its_place_across_blocks),
        TEST(a_failing_stream_is_reported)};
    char folder[] = "/tmp/floqscan-store-XXXXXX";
    if (!mkdtemp(folder) || chdir(folder) != 0)
        return 1;
    return cmocka_run_group_tests(tests, NULL, NULL) || rmdir(folder) != 0;
}
