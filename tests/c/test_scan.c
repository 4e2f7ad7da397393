/* Scan files and the flags that override them. */
#include "base/embedded.h"
#include "base/file.h"
#include "base/text.h"
#include "expr/evaluate.h"
#include "model/names.h"
#include "scan/scan.h"
#include "store/writer.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>
#include <glob.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SEIR "model: seir-seasonal\n"
#define TINY "parameters: {k: 1}\nstates: {x: 1}\nequations: {x: -k*x}\n"

typedef bool (*Flag)(Scan *scan, const char *text, Error *error);

static Arena arena;
static Error error;
static Scan *scan;
static NameList written;

static const char *write_text(const char *path, const char *text) {
    assert_true(file_write(path, text, strlen(text), &error));
    PUSH(&arena, written, path);
    return path;
}

static void load(const char *source) {
    scan_free(scan);
    scan = scan_load(source, &error);
    if (!scan)
        fail_msg("%s", error.message);
}

static void apply(Flag flag, const char *text) {
    if (!flag(scan, text, &error))
        fail_msg("%s", error.message);
}

static void assert_refused(bool done, const char *start) {
    assert_false(done);
    assert_int_equal(error.kind, ERROR_INPUT);
    if (strstr(error.message, start) != error.message)
        fail_msg("expected '%s', found:\n%s", start, error.message);
}

static const char *as_text(void) {
    return scan_as_text(scan, "seir-seasonal", &scan->outputs, &arena);
}

/* At the last point of the grid. */
static double bound_value(const char *name) {
    Model *model = model_read(scan->model_source, &error);
    Node *values = NEW(&arena, Node, model->parameters.count);
    assert_true(scan_bind(scan, model, values, &error));
    double point[MAX_AXES], *axes[MAX_AXES], value = 0;
    for (int i = 0; i < scan->axes.count; i++) {
        point[i] = axis_value(&scan->axes.items[i], scan->axes.items[i].count - 1);
        axes[i] = &point[i];
    }
    evaluate(&model->graph, values[find_symbol(model, name)->index], &(Columns){.axes = axes}, 1,
             &value);
    model_free(model);
    return value;
}

static const char *output_names(void) {
    Text names = {0};
    for (int i = 0; i < scan->outputs.count; i++)
        text_add(&names, "%s%s", i ? " " : "", scan->outputs.items[i].name);
    return text_finish(&names, &arena);
}

static void everything_shipped_loads(void **state) {
    (void)state;
    glob_t found;
    assert_int_equal(glob(path_beside(&arena, __FILE__, "../../scans/*.yaml"), 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        load(found.gl_pathv[i]);
        assert_true(scan_varied_count(scan) > 0 && scan->outputs.count > 0);
    }
    globfree(&found);
    for (const EmbeddedFile *file = embedded_models; file->name; file++) {
        load(file->name);
        assert_string_equal(scan->model_source->text, embedded_text(embedded_models, file->name));
        assert_true(scan_tolerance(scan) == 1e-8 && !*scan->device && !scan->outputs.count);
    }
}

static void a_file_is_found_before_a_shipped_model(void **state) {
    (void)state;
    load(write_text("sir", TINY));
    assert_string_equal(scan->model_source->text, TINY);
    assert_true(folder_create("inner"));
    load(write_text("inner/a.yaml", "model: ../sir"));
    assert_string_equal(scan->model_source->text, TINY);
    assert_string_equal(scan->title, "sir");
    load(write_text("inner/b.yaml", "model: sir"));
    assert_string_equal(scan->model_source->text, embedded_text(embedded_models, "sir"));
    PUSH(&arena, written, "inner");
    assert_refused(scan_load("seir-sesonal", &error), "there is no file 'seir-sesonal'");
    assert_non_null(strstr(error.message, "did you mean 'seir-seasonal'?"));
}

static void files_are_read_as_editors_save_them(void **state) {
    (void)state;
    static const char *const texts[] = {"\uFEFFmodel: sir\r\nabout: Réunion\r\n",
                                        "model:\u00A0sir\rabout:\u00A0Réunion",
                                        "model: sir\nabout: R\xe9union"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        load(write_text("s.yaml", texts[i]));
        assert_string_equal(scan->title, "Réunion");
    }
    assert_refused(scan_load(write_text("s.yaml", "about: β\n# R\xe9union\nmodel: sir"), &error),
                   "s.yaml:2: this line is not UTF-8");
}

static void axes_take_constants_and_the_parameters_labels(void **state) {
    (void)state;
    load(write_text("s.yaml", SEIR "axes:\n  c: {from: 1/7, to: 2*pi, points: 2^3, scale: log}"));
    apply(scan_vary, " b = max(1, 2), -1/4,inf");
    const Axis *range = &scan->axes.items[0], *list = &scan->axes.items[1];
    assert_true(range->from == 1.0 / 7 && range->to == 2 * M_PI && range->logarithmic);
    assert_int_equal(range->count, 8);
    assert_string_equal(range->unit, "1/year");
    assert_string_equal(list->about, "recovery rate");
    assert_memory_equal(list->values, ((double[]){2, -0.25, INFINITY}), 3 * sizeof(double));
    assert_int_equal(list->count, 3);
}

static void flags_override_the_file(void **state) {
    (void)state;
    load(write_text("s.yaml", SEIR "set: {a: 2*b, b: 7}\naxes: {e: [0, 1], c: [5], T: [2]}"));
    assert_true(bound_value("a") == 14);
    apply(scan_vary, "b=1:4:4");
    apply(scan_vary, "e=0:0.5:3");
    apply(scan_set, "c=1");
    apply(scan_set, "c=a + e");
    assert_true(bound_value("c") == 8.5 && bound_value("T") == 2 && bound_value("i") == 1e-4);
    assert_int_equal(scan->settings.count, 2);
    assert_int_equal(scan->axes.count, 3);
    assert_string_equal(scan->axes.items[0].name, "e");
    assert_string_equal(scan->axes.items[2].name, "b");
    apply(scan_set, "b=inf");
    assert_true(isinf(bound_value("a")));
}

static void setting_again_takes_no_memory(void **state) {
    (void)state;
    load("sir");
    apply(scan_set, "b=1");
    const void *last_block = scan->arena.last;
    apply(scan_set, "b=2");
    assert_false(scan_set(scan, "b=", &error));
    assert_ptr_equal(scan->arena.last, last_block);
}

static void outputs_get_plain_distinct_names(void **state) {
    (void)state;
    load(write_text("s.yaml", SEIR "outputs: [R0, z: final_size, y=a]"));
    assert_string_equal(output_names(), "R0 z y");
    static const char *const texts[] = {"z = R0", "peak(I)", "peak( I )",  "R0()",
                                        "a == 1", "a<=1",    "at(I, 0.5)", "peak(I, until=3)",
                                        "2*β",    "pi",      "R0=R0 - 1"};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        apply(scan_compute, texts[i]);
    assert_string_equal(output_names(), "z peak_I peak_I_2 R0_2 a_1 a_1_2 at_I_0_5 peak_I_until_3 "
                                        "value_2_β value_pi R0");
    assert_string_equal(scan->outputs.items[0].formula.text, "R0");
    apply(scan_compute, "xββββββββββββββββββββββββββββββββββββββββ");
    assert_int_equal(strlen(scan->outputs.items[scan->outputs.count - 1].name), 59);
    assert_refused(scan_compute(scan, "z=1", &error), "--compute: two outputs are named 'z'");
}

static void bad_flags_change_nothing(void **state) {
    (void)state;
    static const struct {
        Flag flag;
        const char *text, *message;
    } cases[] = {{scan_set, "e", "--set: write NAME=VALUE"},
                 {scan_set, "=1", "--set: write NAME=VALUE"},
                 {scan_set, "e=", "--set: a value is missing"},
                 {scan_set, "e=0/0", "--set: '0/0' is not a number"},
                 {scan_set, "e=t", "--set: this value cannot depend on t"},
                 {scan_set, "b=a", "--set: circular definition: the value of 'b'"},
                 {scan_set, "S=1", "--set: 'S' is not a parameter"},
                 {scan_vary, "B=1", "--vary: 'B' is not a parameter of seir-seasonal; did you"},
                 {scan_vary, "a=", "--vary: the axis is empty"},
                 {scan_vary, "a=0:1:0", "--vary: the axis is empty"},
                 {scan_vary, "a=0:1", "--vary: this is not an axis"},
                 {scan_vary, "a=0:1:0.1", "--vary: the number of points must be a whole"},
                 {scan_vary, "a=0:1:-2", "--vary: the number of points must be a whole"},
                 {scan_vary, "a=0:1:1", "--vary: one point cannot include both ends"},
                 {scan_vary, "a=0:inf:3", "--vary: 'inf' is not a finite number"},
                 {scan_vary, "a=-1e308:1e308:3", "--vary: the ends of the axis are too far"},
                 {scan_vary, "a=0:1:3:log", "--vary: the ends of a log axis must be above 0"},
                 {scan_vary, "a=-2:-1:3:log", "--vary: the ends of a log axis must be above 0"},
                 {scan_vary, "a=1:2:3:ln", "--vary: the scale is 'linear' or 'log'"},
                 {scan_vary, "a=1,,2", "--vary: a value is missing"},
                 {scan_vary, "a=1,b", "--vary: expected a number"},
                 {scan_vary, "a=0:1:1e30", "--vary: the scan would have 1e+30 points"},
                 {scan_vary, "a=0:1:1e15", "--vary: the scan would have 2e+15 points"},
                 {scan_compute, "", "--compute: a value is missing"},
                 {scan_compute, "peak(I", "--compute: unbalanced bracket"},
                 {scan_compute, "my-name=R0", "--compute: 'my-name' cannot be a name"}};
    load(write_text("s.yaml", SEIR "set: {a: 2*b}\naxes: {e: [0, 1]}\noutputs: R0"));
    const char *before = as_text();
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_refused(cases[i].flag(scan, cases[i].text, &error), cases[i].message);
        assert_string_equal(as_text(), before);
    }
    assert_false(scan->outputs_from_flags);
}

static void options_are_checked(void **state) {
    (void)state;
    load("sir");
    assert_true(scan_option(scan, "tol", "10^-6", &error));
    assert_true(scan_option(scan, "device", "12", &error));
    assert_true(scan_option(scan, "precision", "double", &error));
    assert_refused(scan_option(scan, "tol", "1e-15", &error), "--tol: the tolerance must be");
    assert_refused(scan_option(scan, "tol", "0.2", &error), "--tol: the tolerance must be");
    assert_refused(scan_option(scan, "device", "-1", &error), "--device: the device is cpu");
    assert_refused(scan_option(scan, "precision", "half", &error), "--precision: the precision");
    assert_refused(scan_option(scan, "tool", "1", &error), "unknown option 'tool'; did you mean");
    assert_true(fabs(scan->tolerance - 1e-6) < 1e-20);
    assert_string_equal(scan->device, "12");
}

static void mistakes_in_files_are_located(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"modle: sir\naxes: {}", "s.yaml:1:1: unknown key 'modle'; did you mean 'model'?"},
        {"axes: {}", "s.yaml:1:1: a scan needs 'model'"},
        {"model: sirr", "s.yaml:1:8: there is no file 'sirr' and no shipped model 'sirr'; did"},
        {"model: s.yaml", "s.yaml:1:8: s.yaml is a scan file"},
        {SEIR "set: {a: 1}\naxes: {a: [1]}", "s.yaml:3:8: 'a' is under both 'set' and 'axes'"},
        {SEIR "set: {a: b, b: a}", "s.yaml:2:16: circular definition"},
        {SEIR "set: {a: [1, 2]}", "s.yaml:2:10: 'a' takes a single value"},
        {SEIR "axes: {a: [1], a: [2]}", "s.yaml:2:16: 'a' appears twice"},
        {SEIR "axes:\n  a:", "s.yaml:3:3: the axis 'a' is empty"},
        {SEIR "axes: {a: 1}", "s.yaml:2:11: this is not an axis"},
        {SEIR "axes: {a: {from: 0, to: 1}}", "s.yaml:2:8: the axis 'a' has no 'points'"},
        {SEIR "outputs: [z: a, z=b]", "s.yaml:2:17: two outputs are named 'z'"},
        {SEIR "contours: [1, x]", "s.yaml:2:15: expected a number"},
        {SEIR "tol: 0", "s.yaml:2:6: the tolerance must be"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(scan_load(write_text("s.yaml", cases[i][0]), &error), cases[i][1]);
}

static void the_number_of_axes_is_limited(void **state) {
    (void)state;
    Text model = {0};
    text_add(&model, "states: {x: 1}\nequations: {x: 0}\nparameters:\n");
    for (int i = 0; i <= MAX_AXES; i++)
        text_add(&model, "  p%d: 0\n", i);
    load(write_text("m.yaml", text_finish(&model, &arena)));
    for (int i = 1; i <= MAX_AXES; i++)
        apply(scan_vary, arena_format(&arena, "p%d=1", i));
    apply(scan_vary, "p1=2");
    assert_refused(scan_vary(scan, "p0=1", &error), "--vary: a scan has at most 31 axes");
}

static void the_text_reads_back_exactly(void **state) {
    (void)state;
    static const char title[] = "a: \"b\" \\ #\n\t\x7f\xc2\x85\u2028 β \U0001F99F ";
    load(write_text("s.yaml", SEIR "tol: 1e-7/3\ncontours: [1/3, -2]"));
    scan->title = title;
    apply(scan_set, "a=max(b,\n1) × 2");
    apply(scan_vary, "c=1/7:1e300/3:5:log");
    apply(scan_vary, "e=0.1 + 0.2,-5e-324,-inf");
    apply(scan_compute, "λ=multipliers[1]\t+ at(I, 1)");
    const char *text = as_text();
    load(write_text("s.yaml", text));
    assert_string_equal(as_text(), text);
    assert_string_equal(scan->title, title);
    assert_string_equal(scan->settings.items[0].value.text, "max(b,\n1) × 2");
    assert_string_equal(scan->outputs.items[0].formula.text, "multipliers[1]\t+ at(I, 1)");
    assert_true(scan->axes.items[0].from == 1.0 / 7 && scan->axes.items[0].to == 1e300 / 3);
    assert_memory_equal(scan->axes.items[1].values, ((double[]){0.1 + 0.2, -5e-324, -INFINITY}),
                        3 * sizeof(double));
    assert_true(scan->tolerance == 1e-7 / 3 && scan->contours.items[0] == 1.0 / 3);
    scan->title = "R\xe9union";
    load(write_text("s.yaml", as_text()));
    assert_string_equal(scan->title, "Réunion");
}

static void a_result_needs_no_other_file(void **state) {
    (void)state;
    load(write_text("tiny.yaml", TINY));
    apply(scan_set, "k=1/3");
    apply(scan_compute, "k");
    const char *text = scan_as_text(scan, "tiny", &scan->outputs, &arena);
    const Output output = {"k", "k", "", 0, false, false, NAN};
    const Layout layout = {.outputs = &output,
                           .output_count = 1,
                           .title = "",
                           .model_name = "tiny",
                           .model_text = TINY,
                           .scan_text = text,
                           .device = "",
                           .precision = "double",
                           .tolerance = 1e-8};
    Writer *writer = writer_open("old.h5", false, &layout, &error);
    OutputBlock block = block_new(&arena, &output, 1);
    assert_true(writer && writer_put(writer, 0, 1, &block, &error) &&
                writer_finish(writer, &(Audit){.quantity = ""}, &error));
    PUSH(&arena, written, "old.h5");
    assert_int_equal(remove("tiny.yaml"), 0);
    load("old.h5");
    assert_string_equal(scan_as_text(scan, "tiny", &scan->outputs, &arena), text);
    assert_refused(scan_set(scan, "q=1", &error), "--set: 'q' is not a parameter of tiny;");
}

static int tidy_up(void **state) {
    (void)state;
    for (int i = 0; i < written.count; i++)
        remove(written.items[i]);
    written = (NameList){0};
    scan_free(scan);
    scan = NULL;
    arena_free(&arena);
    return 0;
}

#define TEST(name) cmocka_unit_test_teardown(name, tidy_up)

int main(void) {
    const struct CMUnitTest tests[] = {TEST(everything_shipped_loads),
                                       TEST(a_file_is_found_before_a_shipped_model),
                                       TEST(files_are_read_as_editors_save_them),
                                       TEST(axes_take_constants_and_the_parameters_labels),
                                       TEST(flags_override_the_file),
                                       TEST(setting_again_takes_no_memory),
                                       TEST(outputs_get_plain_distinct_names),
                                       TEST(bad_flags_change_nothing),
                                       TEST(options_are_checked),
                                       TEST(mistakes_in_files_are_located),
                                       TEST(the_number_of_axes_is_limited),
                                       TEST(the_text_reads_back_exactly),
                                       TEST(a_result_needs_no_other_file)};
    char folder[] = "/tmp/floqscan-scan-XXXXXX";
    if (!mkdtemp(folder) || chdir(folder) != 0)
        return 1;
    return cmocka_run_group_tests(tests, NULL, NULL) || rmdir(folder) != 0;
}
