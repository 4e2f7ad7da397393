/* Pictures: what is chosen, how it is reduced and coloured, and what reaches the file. */
#include "base/file.h"
#include "base/text.h"
#include "plot/contour.h"
#include "plot/overlay.h"
#include "plot/plot.h"
#include "plot/scatter.h"
#include "plot/series.h"
#include "plot/shading.h"
#include "store/writer.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cairo/cairo.h>
#include <cmocka.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define OPTIONS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* The value at a point of up to four axes. NaN stands for a failure. */
typedef double Formula(const double *at);

static struct {
    Arena arena;
    Error error;
    Axis axes[4];
    Output output;
    Layout layout;
    Reader *reader;
    View view;
    Figure figure;
    double (*element)(const double *at, size_t k); /* null for the formula plus k */
} test;

static int begin(void **state) {
    (void)state;
    memset(&test, 0, sizeof test);
    test.output = (Output){"R0", "R0", "", 0, false, false, 1};
    test.layout =
        (Layout){.axes = test.axes, .outputs = &test.output, .output_count = 1, .tolerance = 1e-8};
    return 0;
}

static int end(void **state) {
    (void)state;
    reader_close(test.reader);
    arena_free(&test.arena);
    unlink("scan.h5");
    return 0;
}

static Axis *add_axis(const char *name, size_t count, double from, double to) {
    test.axes[test.layout.axis_count] =
        (Axis){name, "", "", count, false, from, to, .values = NULL};
    return &test.axes[test.layout.axis_count++];
}

/* Element k of a vector, counted from 0, is the formula plus k unless test.element is set. */
static void scan(Formula *formula) {
    size_t points = layout_points(&test.layout), elements = (size_t)output_elements(&test.output);
    OutputBlock block = block_new(&test.arena, &test.output, points);
    for (size_t point = 0; point < points; point++) {
        double at[4] = {0};
        size_t rest = point;
        for (int i = test.layout.axis_count - 1; i >= 0; rest /= test.axes[i--].count)
            at[i] = axis_value(&test.axes[i], rest % test.axes[i].count);
        block.status[point] = isnan(formula(at)) ? STATUS_STEP_LIMIT : STATUS_OK;
        for (size_t k = 0; k < elements; k++)
            block.parts[output_parts(&test.output) - 1][point * elements + k] =
                test.element ? test.element(at, k) : formula(at) + (double)k;
    }
    reader_close(test.reader);
    Writer *writer = writer_open("scan.h5", true, &test.layout, &test.error);
    assert_true(writer && writer_put(writer, 0, points, &block, &test.error) &&
                writer_finish(writer, &(Audit){0}, &test.error));
    test.reader = reader_open("scan.h5", &test.error);
}

static bool choose(const char *output, const char *const *options) {
    const Layout *layout = test.reader ? reader_layout(test.reader) : &test.layout;
    return view_choose(&test.view, &test.arena, layout, output, options, true, &test.error);
}

static const Figure *figure_of(const char *output, const char *const *options) {
    assert_true(choose(output, options));
    assert_true(
        figure_read(&test.figure, &test.arena, test.reader, &test.view, 100, 80, &test.error));
    return &test.figure;
}

static double value_at(int layer, int row, int column) {
    return field_value(&test.figure.field, field_index(&test.figure.field, layer, row, column));
}

static void assert_refused(const char *output, const char *const *options, const char *reason) {
    assert_false(choose(output, options));
    assert_int_equal(test.error.kind, ERROR_INPUT);
    assert_non_null(strstr(test.error.message, reason));
}

static double digits(const double *at) {
    return 1000 * at[0] + 100 * at[1] + 10 * at[2] + at[3];
}

static double sum(const double *at) {
    return at[0] + at[1];
}

static double radius(const double *at) {
    return hypot(at[0], at[1]);
}

static double lone_failure(const double *at) {
    return at[0] == 1234 && at[1] == 567 ? NAN : at[0];
}

static double plateau(const double *at) {
    return at[0] > 0.5 ? exp(20 * (at[0] - 0.5)) : 1 + 1e-10 * sin(1e4 * sum(at));
}

static double extremes(const double *at) {
    static const double values[] = {NAN, INFINITY, -INFINITY, 1.7e308, -1.7e308, 5e-324, 0};
    return values[(int)at[0]];
}

static const char *labels(double low, double high, bool logarithmic, int most) {
    Scale scale = scale_make(low, high, logarithmic);
    Ticks ticks = scale_ticks(&test.arena, &scale, most, false);
    Text text = {0};
    for (int i = 0; i < ticks.count; i++)
        if (ticks.items[i].label)
            text_add(&text, "%s%s", text.length ? " " : "", ticks.items[i].label);
    return text_finish(&text, &test.arena);
}

static void ticks_are_round_and_distinct(void **state) {
    (void)state;
    assert_string_equal(labels(-0.3, 0.3, false, 6), "−0.3 −0.2 −0.1 0 0.1 0.2 0.3");
    assert_string_equal(labels(1.0000001, 1.0000003, false, 2), "1.0000001 1.0000002 1.0000003");
    assert_string_equal(labels(0, 2e-6, false, 4), "0 5×10⁻⁷ 1.0×10⁻⁶ 1.5×10⁻⁶ 2.0×10⁻⁶");
    assert_string_equal(labels(10, 365, true, 7), "10 20 50 100 200");
    assert_string_equal(labels(1e-47, 1, true, 3), "10⁻⁴⁰ 10⁻²⁰ 1");
    assert_string_equal(labels(1.1, 9.5, true, 2), "2 5");
}

static double luminance(Colour colour) {
    return 0.2126 * pow(colour_channel(colour, 0), 2.2) +
           0.7152 * pow(colour_channel(colour, 1), 2.2) +
           0.0722 * pow(colour_channel(colour, 2), 2.2);
}

static void colour_maps_change_steadily_in_lightness(void **state) {
    (void)state;
    for (int i = 0; i < 50; i++) {
        double here = i / 50.0, next = (i + 1) / 50.0;
        assert_true(luminance(colour_sequential(here)) < luminance(colour_sequential(next)));
        assert_true(luminance(colour_diverging(here)) > luminance(colour_diverging(next)));
        assert_true(luminance(colour_diverging(-here)) > luminance(colour_diverging(-next)));
    }
}

static void assert_roles(int x, int y, int layer) {
    assert_true(choose(NULL, NULL));
    assert_true(test.view.x_axis == x && test.view.y_axis == y && test.view.layer_axis == layer);
}

static void the_shape_of_the_scan_picks_the_picture(void **state) {
    (void)state;
    add_axis("fixed", 1, 2, 2);
    assert_refused(NULL, NULL, "only one point");
    Axis *first = add_axis("a", 50, 0, 1);
    assert_roles(1, NO_AXIS, NO_AXIS);
    add_axis("b", 7, 0, 1);
    assert_roles(1, 2, NO_AXIS);
    first->count = 6;
    assert_roles(2, NO_AXIS, 1);
    add_axis("c", 23, 22, 0);
    assert_roles(2, 3, 1);
    first->count = 50;
    assert_roles(1, 2, 3);
    assert_true(test.view.layer_count == 12 && test.view.layers[1] == 20);
    assert_string_equal(test.view.notes.items[0], "12 of the 23 values of c are shown.");
}

static void bad_choices_are_explained(void **state) {
    (void)state;
    add_axis("beta", 11, 0, 1);
    assert_refused("RO", NULL, "did you mean 'R0'?");
    assert_refused("R0[1]", NULL, "not a vector");
    assert_refused(NULL, OPTIONS("at", "bta=1"), "did you mean 'beta'?");
    assert_refused(NULL, OPTIONS("at", "beta=1.01"), "outside the scan");
    assert_refused(NULL, OPTIONS("at", "beta"), "AXIS=NUMBER");
    assert_refused(NULL, OPTIONS("at", "beta=0,beta=1"), "twice");
    assert_refused(NULL, OPTIONS("at", "beta=1"), "no axis free");
    assert_refused(NULL, OPTIONS("contour", "1,,2"), "takes numbers");
    assert_refused(NULL, OPTIONS("colour", "red"), "no option");
    test.output.length = 2;
    assert_refused("R0[3]", NULL, "R0[1] to R0[2]");
}

static void slices_take_the_right_points_in_rising_order(void **state) {
    (void)state;
    add_axis("a", 8, 7, 0);
    add_axis("b", 7, 0, 0)->values = (const double[]){9, 1, 4, 0, 2, 8, 3};
    add_axis("c", 9, 0, 8);
    add_axis("d", 3, 0, 0)->values = (const double[]){5, 9, 1};
    scan(digits);
    assert_string_equal(figure_of(NULL, NULL)->notes.items[0], "At d = 5 (middle value).");
    assert_true(value_at(0, 0, 0) == 5 && value_at(6, 5, 2) == 2865);
    figure_of(NULL, OPTIONS("at", "a=2.9, d=9"));
    assert_string_equal(test.figure.notes.items[0], "At a = 3 (nearest to 2.9), d = 9.");
    assert_true(value_at(0, 7, 4) == 3479);
    figure_of(NULL, OPTIONS("at", "b=8", "at", "a=0"));
    assert_string_equal(test.figure.layer_names[2], "d = 9");
    assert_true(value_at(0, 0, 3) == 831 && value_at(2, 0, 3) == 839);
}

static void a_complex_element_is_drawn_by_its_modulus(void **state) {
    (void)state;
    test.output = (Output){"m", "multipliers", "", 2, true, false, 1};
    Axis *axis = add_axis("a", 5, -2, 2);
    scan(sum);
    assert_string_equal(figure_of("m[2]", NULL)->value_label, "|m[2]|");
    assert_true(fabs(value_at(0, 0, 4) - exp(3)) < 1e-12 && test.figure.threshold == 1);
    axis->to = 2000;
    scan(sum);
    assert_string_equal(figure_of("m", NULL)->value_label, "ln |m[1]|");
    assert_true(value_at(0, 0, 4) == 2000 && test.figure.threshold == 0);
}

static Contour contour_at(double level) {
    Contour contour;
    assert_true(contour_trace(&test.arena, &test.figure.field, 0, level, 10000, &contour));
    return contour;
}

static void contours_follow_their_level(void **state) {
    (void)state;
    add_axis("a", 333, -2, 2);
    add_axis("b", 61, 2, -2);
    scan(radius);
    assert_true(figure_of(NULL, NULL)->levels.count == 1 && test.figure.levels.items[0].value == 1);
    Contour circle = contour_at(1);
    assert_int_equal(circle.count, 1);
    Polyline line = circle.items[0];
    for (int i = 0; i < line.count; i++)
        assert_true(fabs(hypot(4 * line.items[i].x - 2, 4 * line.items[i].y - 2) - 1) < 2e-3);
    assert_true(hypot(line.items[0].x - line.items[line.count - 1].x,
                      line.items[0].y - line.items[line.count - 1].y) < 1e-12);
    assert_int_equal(contour_at(2.5).count, 4);
    assert_int_equal(figure_of(NULL, OPTIONS("contour", "0.5,2", "contour", "9"))->levels.count, 2);
    assert_string_equal(test.figure.notes.items[0], "The values do not cross 9.");
    assert_int_equal(figure_of(NULL, OPTIONS("contour", "none"))->levels.count, 0);
}

/* R0 is the radius, and a second output, `cases`, is the first axis. */
static void scan_two_outputs(void) {
    const Output outputs[] = {test.output, {"cases", "a", "", 0, false, false, NAN}};
    add_axis("a", 41, -2, 2);
    add_axis("b", 41, -2, 2);
    Layout layout = test.layout;
    layout.outputs = outputs;
    layout.output_count = 2;
    size_t points = layout_points(&layout);
    OutputBlock blocks[] = {block_new(&test.arena, &outputs[0], points),
                            block_new(&test.arena, &outputs[1], points)};
    for (size_t point = 0; point < points; point++) {
        const double at[] = {axis_value(&test.axes[0], point / 41),
                             axis_value(&test.axes[1], point % 41)};
        blocks[0].status[point] = point ? STATUS_OK : STATUS_STEP_LIMIT;
        blocks[0].parts[PART_RE][point] = point ? radius(at) : NAN;
        blocks[1].status[point] = STATUS_OK;
        blocks[1].parts[PART_RE][point] = at[0];
    }
    Writer *writer = writer_open("scan.h5", true, &layout, &test.error);
    assert_true(writer && writer_put(writer, 0, points, blocks, &test.error) &&
                writer_finish(writer, &(Audit){0}, &test.error));
    test.reader = reader_open("scan.h5", &test.error);
}

static void an_overlay_follows_its_own_output(void **state) {
    (void)state;
    scan_two_outputs();
    const Figure *figure = figure_of("cases", OPTIONS("contour", "0.5, R0 = 1,R0=9"));
    assert_true(
        overlays_read(&test.figure, &test.arena, test.reader, &test.view, 100, 80, &test.error));
    assert_int_equal(figure->levels.count, 2);
    const Level *level = &figure->levels.items[1];
    assert_string_equal(level->label, "R0 = 1");
    assert_true(figure_scale_has(figure, figure->levels.items) && !figure_scale_has(figure, level));
    Contour circle;
    assert_true(contour_trace(&test.arena, level->overlay, 0, level->cut, 10000, &circle));
    assert_int_equal(circle.count, 1);
    Polyline line = circle.items[0];
    for (int i = 0; i < line.count; i++)
        assert_true(fabs(hypot(4 * line.items[i].x - 2, 4 * line.items[i].y - 2) - 1) < 0.03);
    assert_int_equal(figure->notes.count, 2);
    assert_string_equal(figure->notes.items[0], "R0 has no finite value at 1 point.");
    assert_string_equal(figure->notes.items[1], "R0 does not cross 9.");
    assert_refused("cases", OPTIONS("contour", "RO=1"), "did you mean 'R0'?");
    assert_refused("cases", OPTIONS("contour", "R0="), "OUTPUT=NUMBER");
    assert_refused("cases", OPTIONS("contour", "R0=1", "at", "a=0"), "needs a map");
}

static void words_are_replaced_whole(void **state) {
    (void)state;
    test.output.expression = "a + b";
    add_axis("a", 9, 0, 1)->unit = "1/day";
    add_axis("b", 3, 0, 1);
    scan(sum);
    assert_string_equal(figure_of(NULL, NULL)->subtitle, "R0 = a + b");
    const Figure *figure = figure_of(NULL, OPTIONS("title", "Mine", "label", "R0=per 100,000",
                                                   "label", "a=x = y", "label", "b=dose"));
    assert_true(same(figure->title, "Mine") && same(figure->subtitle, ""));
    assert_true(same(figure->value_label, "per 100,000") && same(figure->x_label, "x = y"));
    assert_string_equal(figure->layers_label, "dose");
    assert_refused(NULL, OPTIONS("label", "dose"), "NAME=TEXT");
    assert_refused(NULL, OPTIONS("label", "a=x", "label", "a=y"), "twice");
    assert_refused(NULL, OPTIONS("label", "b=dose", "at", "b=0"), "no label for 'b'");
}

static void a_range_sets_the_scale_and_tells_what_is_beyond_it(void **state) {
    (void)state;
    add_axis("a", 9, 0, 4);
    add_axis("b", 9, 0, 4);
    scan(sum);
    const Figure *figure = figure_of(NULL, OPTIONS("range", "-1:8"));
    assert_true(figure->scale.low == -1 && figure->scale.high == 8 && !figure->notes.count);
    figure_of(NULL, OPTIONS("range", "2:5"));
    assert_string_equal(figure->notes.items[0], "Values below 2 are off the scale; they reach 0.");
    assert_string_equal(figure->notes.items[1], "Values above 5 are off the scale; they reach 8.");
    assert_false(figure->scale.logarithmic || figure_scale_has(figure, figure->levels.items));
    assert_true(figure_of(NULL, OPTIONS("range", "0.1:10"))->scale.logarithmic);
    for (const char *const *bad = OPTIONS("1", "2:1", "1:1", "0:inf", ":1", "0:1:2"); *bad; bad++)
        assert_refused(NULL, OPTIONS("range", *bad), "LOW:HIGH");
    test.output.is_count = true;
    scan(sum);
    assert_refused(NULL, OPTIONS("range", "0:1"), "classes");
}

static void noise_on_the_threshold_draws_no_contour(void **state) {
    (void)state;
    Axis *axis = add_axis("a", 60, 0, 1);
    add_axis("b", 60, 0, 1);
    scan(plateau);
    assert_true(figure_of(NULL, NULL)->scale.logarithmic);
    assert_int_equal(contour_at(test.figure.levels.items[0].cut).count, 1);
    axis->to = 0.4;
    scan(plateau);
    assert_true(figure_of(NULL, NULL)->is_constant && test.figure.levels.count == 0);
}

static void colours_diverge_at_the_threshold(void **state) {
    (void)state;
    add_axis("a", 5, 0, 4);
    scan(sum);
    Shading shading = shading_make(figure_of(NULL, NULL));
    Colour low = shading_at(&shading, 0), high = shading_at(&shading, 1);
    assert_true(luminance(shading_at(&shading, 0.25)) > 0.9 * luminance(WHITE));
    assert_true(colour_channel(low, 2) > colour_channel(low, 0));
    assert_true(colour_channel(high, 0) > colour_channel(high, 2));
}

/* Removes the picture. Counts in its top `share` only, to leave out a key. */
static int pixels_of_colour(const char *path, Colour colour, double share) {
    cairo_surface_t *image = cairo_image_surface_create_from_png(path);
    assert_int_equal(cairo_surface_status(image), CAIRO_STATUS_SUCCESS);
    const Colour *pixels = (const Colour *)cairo_image_surface_get_data(image);
    int count = 0, rows = (int)(share * cairo_image_surface_get_height(image));
    for (int i = 0; i < rows * cairo_image_surface_get_width(image); i++)
        count += (pixels[i] & WHITE) == colour;
    cairo_surface_destroy(image);
    unlink(path);
    return count;
}

static char *captured(bool preview) {
    char *text = NEW(&test.arena, char, 1 << 18);
    FILE *stream = fmemopen(text, 1 << 18, "w");
    assert_true(preview ? plot_preview(test.reader, 50, stream, &test.error)
                        : plot_all(test.reader, "./scan.h5", stream, &test.error));
    fclose(stream);
    return text;
}

static void a_lone_failure_stays_visible(void **state) {
    (void)state;
    add_axis("a", 2000, 0, 1999);
    add_axis("b", 700, 0, 699);
    scan(lone_failure);
    assert_string_equal(captured(false), "picture: ./scan_R0.png\n");
    assert_int_equal(pixels_of_colour("scan_R0.png", mark_colour(MARK_FAILED), 0.5), 81);
    setenv("COLORTERM", "truecolor", 1);
    const char *mark = strstr(captured(true), "8;2;255;0;224m");
    assert_true(mark && strstr(mark, "1999") && strstr(mark, "step_limit: 1 point"));
    unsetenv("COLORTERM");
    assert_true(strstr(captured(true), "[38;5;") && !strstr(captured(true), "[38;2;"));
}

static void a_single_point_draws_nothing(void **state) {
    (void)state;
    scan(sum);
    assert_string_equal(captured(false), "");
    assert_string_equal(captured(true), "");
}

/* Returns the size of the file. */
static size_t assert_drawn(const char *path, const char *signature) {
    char *bytes = NULL;
    size_t length = 0;
    assert_true(plot_output(test.reader, NULL, path, NULL, &test.error));
    assert_true(file_read(&test.arena, path, 1 << 24, &bytes, &length, &test.error));
    assert_memory_equal(bytes, signature, strlen(signature));
    unlink(path);
    return length;
}

static void awkward_values_and_text_are_drawn(void **state) {
    (void)state;
    static const double ranges[][2] = {{0, 0}, {0, 2}, {0, 6}, {3, 3}, {5, 6}};
    test.layout.title = memset(NEW(&test.arena, char, 3000), '\xCE', 2999);
    Axis *across = add_axis("a", 7, 0, 0), *up = add_axis("b", 7, 0, 0);
    up->values = (const double[]){1, 1, INFINITY, 2, 3, 1e9, -4};
    for (size_t i = 0; i < 2 * COUNT_OF(ranges); i++) {
        across->from = ranges[i / 2][0];
        across->to = ranges[i / 2][1];
        up->count = i % 2 ? 7 : 1;
        scan(extremes);
        assert_drawn("map.png", "\211PNG");
        assert_non_null(strstr(captured(true), "\033[0m"));
    }
    assert_drawn("map.svg", "<?xml");
    assert_drawn("map.PDF", "%PDF");
    assert_false(picture_check_path("map.jpg", &test.error));
    assert_false(picture_check_path("missing/map.png", &test.error));
}

static void a_series_shows_each_curve(void **state) {
    (void)state;
    const double x[] = {0, 1, 2, 3}, rising[] = {0, 1, 2, 3}, broken[] = {3, 2, NAN, 1};
    Series series = {"sir", "t", 4, x, 2, OPTIONS("S", "I"), (const double *[]){rising, broken}};
    for (int curve = 0; curve < 3; curve++) {
        assert_true(plot_series(&series, "series.png", &test.error));
        assert_int_equal(pixels_of_colour("series.png", colour_of_curve(curve), 1) > 500,
                         curve < 2);
    }
}

/* The panel of each curve, as a digit. */
static const char *panels_of(int count, const double *sizes) {
    const double *curves[9];
    int panels[9];
    for (int i = 0; i < count; i++)
        curves[i] = &sizes[i];
    Series series = {
        "", "t", 1, sizes, count, OPTIONS("a", "b", "c", "d", "e", "f", "g", "h", "i"), curves};
    series_panels(&series, panels);
    assert_true(plot_series(&series, "series.png", &test.error) && unlink("series.png") == 0);
    char *text = NEW(&test.arena, char, count + 1);
    for (int i = 0; i < count; i++)
        text[i] = (char)('0' + panels[i]);
    return text;
}

static void curves_of_unlike_size_get_panels(void **state) {
    (void)state;
    assert_string_equal(panels_of(4, (double[]){1, -0.3, 0, NAN}), "0000");
    assert_string_equal(panels_of(2, (double[]){0, 0}), "00");
    const double level[] = {1, 1, 1, 1}, spike[] = {0.3, 0.01, 0.01, 0.01};
    Series epidemic = {"", "t", 4, level, 2, NULL, (const double *[]){level, spike}};
    assert_int_equal(series_panels(&epidemic, (int[2]){0}), 2);
    assert_string_equal(panels_of(4, (double[]){1e4, 1e3, 8e3, 3e4}), "0123");
    assert_string_equal(panels_of(7, (double[]){1, 1e-3, 0.5, 2e-3, 0, 1e-9, 0.9}), "0101020");
    assert_string_equal(panels_of(8, (double[]){1, 8, 64, 512, 4096, 32768, 262144, 2097152}),
                        "33221100");
}

static void use_vector(const char *expression, int length,
                       double (*element)(const double *, size_t)) {
    test.output = (Output){"x", expression, "", length, false, false, NAN};
    test.element = element;
}

static bool is_diagram(const char *expression, int length, const char *choice) {
    use_vector(expression, length, NULL);
    assert_true(choose(choice, NULL));
    return test.view.is_diagram;
}

static void samples_make_a_diagram_over_one_long_axis(void **state) {
    (void)state;
    Axis *first = add_axis("a", 51, 0, 1);
    assert_true(is_diagram("log(strobe(I, 4))", 4, NULL) && is_diagram("x", 33, "x"));
    assert_false(is_diagram("x", 32, NULL) || is_diagram("max(strobe(I, 4))", 0, NULL));
    assert_false(is_diagram("strobe(I, 64)", 64, "x[2]"));
    add_axis("b", 7, 0, 6);
    assert_roles(0, NO_AXIS, NO_AXIS);
    assert_string_equal(test.view.notes.items[0], "At b = 3 (middle value; choose with --at).");
    first->count = 3;
    assert_roles(1, NO_AXIS, 0);
    assert_true(view_choose(&test.view, &test.arena, &test.layout, NULL, NULL, false, &test.error));
    assert_true(test.view.x_axis == 1 && test.view.layer_axis == NO_AXIS);
    test.output.is_complex = true;
    assert_true(choose(NULL, NULL) && !test.view.is_diagram);
}

/* Period a + 1, raised by b, and with no finite value in half the elements where a is 4. */
static double cycle(const double *at, size_t k) {
    return at[0] == 4 && k % 2 ? -INFINITY : fmod((double)k, at[0] + 1) + at[1];
}

static double fails_at_two(const double *at) {
    return at[0] == 2 ? NAN : 0;
}

/* The rows of a column, from the least value. */
static const char *dots_of(const Scatter *scatter, int layer, int column) {
    const bool *hits = scatter_column(scatter, field_index(&test.figure.field, layer, 0, column));
    char *text = NEW(&test.arena, char, (scatter->rows + 1));
    for (int row = 0; row < scatter->rows; row++)
        text[scatter->rows - 1 - row] = hits[row] ? '*' : '.';
    return text;
}

static void every_element_is_a_dot_in_its_own_column(void **state) {
    (void)state;
    use_vector("strobe(I, 12)", 12, cycle);
    test.output.threshold = 1;
    add_axis("a", 8, 7, 0);
    add_axis("b", 2, 0, 2);
    scan(fails_at_two);
    const Field *field = &figure_of(NULL, NULL)->field;
    assert_string_equal(test.figure.value_label, "x");
    assert_true(test.figure.notes.count == 0 && test.figure.levels.count == 0);
    assert_true(field->statuses[STATUS_STEP_LIMIT] == 2 && field->below == 2);
    Scatter scatter = scatter_make(&test.arena, field, (Scale){-0.5, 9.5, false}, 10);
    assert_true(scatter_read(&scatter, test.reader, &test.view, field, &test.error));
    assert_string_equal(dots_of(&scatter, 0, 0), "*.........");
    assert_string_equal(dots_of(&scatter, 0, 2), "..........");
    assert_string_equal(dots_of(&scatter, 1, 3), "..****....");
    assert_string_equal(dots_of(&scatter, 1, 7), "..********");
    assert_true(plot_output(test.reader, NULL, "dots.png", NULL, &test.error));
    assert_true(pixels_of_colour("dots.png", mark_colour(MARK_FAILED), 1) > 400);
    assert_non_null(strstr(captured(true), "step_limit: 1 point"));
}

static double trough(const double *at, size_t k) {
    return k % 2 && at[0] > 0 ? 1e-6 : 1;
}

static void a_diagram_is_logarithmic_unless_its_troughs_are_rare(void **state) {
    (void)state;
    use_vector("strobe(I, 4)", 4, trough);
    Axis *axis = add_axis("a", 100, -9, 1);
    scan(sum);
    assert_true(figure_of(NULL, NULL)->scale.logarithmic);
    axis->to = 0.01;
    scan(sum);
    assert_false(figure_of(NULL, NULL)->scale.logarithmic);
}

static double noise(const double *at, size_t k) {
    return fmod(1e5 * fabs(sin(977 * at[0] + (double)k)), 1);
}

static double two_branches(const double *at, size_t k) {
    return k % 2 ? 0.2 * at[0] : 1 - 0.2 * at[0];
}

/* How many separate runs of black there are down the middle, as far as the frame's lower edge. */
static int strokes_down(const char *path) {
    cairo_surface_t *image = cairo_image_surface_create_from_png(path);
    const Colour *pixels = (const Colour *)cairo_image_surface_get_data(image);
    int width = cairo_image_surface_get_width(image), strokes = 0;
    for (int y = 1; y < cairo_image_surface_get_height(image) - 90; y++) {
        const Colour *pixel = pixels + y * width + 2 * width / 3;
        strokes += colour_channel(*pixel, 1) < 128 && colour_channel(pixel[-width], 1) >= 128;
    }
    cairo_surface_destroy(image);
    unlink(path);
    return strokes;
}

static void a_large_diagram_is_clean_and_of_bounded_size(void **state) {
    (void)state;
    use_vector("x", 256, two_branches);
    add_axis("a", 2000, 0, 1);
    scan(sum);
    assert_string_equal(captured(false), "picture: ./scan_x.png\n");
    assert_int_equal(strokes_down("scan_x.png"), 2 + 2); /* the frame and the branches */
    test.element = noise;
    scan(sum);
    assert_in_range(assert_drawn("dots.png", "\211PNG"), 100000, 2000000);
    assert_in_range(assert_drawn("dots.svg", "<?xml"), 100000, 2000000);
    assert_in_range(assert_drawn("dots.pdf", "%PDF"), 100000, 2000000);
}

static void awkward_values_make_diagrams_and_classes(void **state) {
    (void)state;
    Axis *across = add_axis("a", 7, 0, 0);
    add_axis("b", 7, 0, 1);
    for (int i = 0; i < 6; i++) {
        test.output = (Output){"x", "strobe(I, 2)", "", i % 2 * 2, false, i % 2 == 0, NAN};
        across->to = 3 * (i - i % 2) / 2.0;
        scan(extremes);
        assert_drawn("odd.png", "\211PNG");
        assert_non_null(strstr(captured(true), "\033[0m"));
    }
}

/* Also checks that no two classes share a colour. A count of NaN is `undefined`. */
static const char *legend_of(double (*count)(const double *, size_t)) {
    test.output = (Output){"period", "period", "", 0, false, true, NAN};
    test.element = count;
    scan(lone_failure);
    const Key *key = &figure_of(NULL, NULL)->classes.key;
    Text text = {0};
    for (int i = 0; i < key->count; i++) {
        text_add(&text, "%s%s", i ? "; " : "", key->items[i].text);
        for (int k = 0; k < i; k++)
            assert_int_not_equal(key->items[i].colour, key->items[k].colour);
    }
    return text_finish(&text, &test.arena);
}

static double periods(const double *at, size_t k) {
    static const double values[] = {40, 1, 2, 3, 4, 5, 8, 16, NAN, 0};
    return values[((size_t)at[0] + k) % COUNT_OF(values)];
}

static double with_rare_values(const double *at, size_t k) {
    return at[0] < 3 ? 3 + 10 * at[0] : pow(2, fmod(at[0] + (double)k, 9));
}

static double staircase(const double *at, size_t k) {
    return floor((at[0] + (double)k) / 5) - 2;
}

static void counts_get_a_class_each_until_there_are_too_many(void **state) {
    (void)state;
    add_axis("a", 90, 0, 89);
    add_axis("b", 7, 0, 1);
    assert_string_equal(legend_of(periods), "0; 1; 2; 3; 4; 5; 8; 16; 40; undefined");
    Colour of_eight = class_colour(&test.figure.classes, 8);
    assert_true(strstr(captured(true), " 40") && strstr(captured(true), " undefined\n"));
    assert_string_equal(legend_of(with_rare_values),
                        "1; 2; 4; 8; 16; 32; 64; 128; 256; others, 3 to 23");
    assert_int_equal(class_colour(&test.figure.classes, 8), of_eight);
    assert_int_equal(class_colour(&test.figure.classes, 13), POOLED_COLOUR);
    assert_string_equal(legend_of(staircase), "−2 to −1; 0 to 1; 2 to 3; 4 to 5; 6 to 7; 8 to 9; "
                                              "10 to 11; 12 to 13; 14 to 15");
}

/* 1 on the left and `undefined` on the right, each with a tenth of other things mixed in. */
static double speckled(const double *at, size_t k) {
    size_t speck = ((size_t)(at[0] + 3 * at[1]) + k) % 20;
    if (speck == 0)
        return 40;
    return (at[0] < 1000) == (speck != 10) ? 1 : NAN;
}

static void a_shared_pixel_shows_the_class_of_the_majority(void **state) {
    (void)state;
    add_axis("a", 2000, 0, 1999);
    add_axis("b", 700, 0, 699);
    assert_string_equal(legend_of(speckled), "1; 40; undefined");
    Shading shading = shading_make(&test.figure);
    const Colour *pixels = shading_pixels(&test.arena, &shading, 0, 100, 80, 0);
    int failed = 0;
    for (int i = 0; i < 100 * 80; i++)
        if (pixels[i] == mark_colour(MARK_FAILED))
            failed++;
        else
            assert_int_equal(pixels[i], i % 100 < 50 ? colour_of_class(0) : UNDEFINED_CLASS_COLOUR);
    assert_int_equal(failed, 1);
    assert_true(plot_output(test.reader, NULL, "classes.png", NULL, &test.error));
    assert_true(pixels_of_colour("classes.png", UNDEFINED_CLASS_COLOUR, 1) > 220000);
}

#define CASE(name) cmocka_unit_test_setup_teardown(name, begin, end)

int main(void) {
    char folder[] = "/tmp/floqscan-plot-XXXXXX";
    const struct CMUnitTest cases[] = {
        CASE(ticks_are_round_and_distinct),
        CASE(colour_maps_change_steadily_in_lightness),
        CASE(the_shape_of_the_scan_picks_the_picture),
        CASE(bad_choices_are_explained),
        CASE(slices_take_the_right_points_in_rising_order),
        CASE(a_complex_element_is_drawn_by_its_modulus),
        CASE(contours_follow_their_level),
        CASE(an_overlay_follows_its_own_output),
        CASE(words_are_replaced_whole),
        CASE(a_range_sets_the_scale_and_tells_what_is_beyond_it),
        CASE(noise_on_the_threshold_draws_no_contour),
        CASE(colours_diverge_at_the_threshold),
        CASE(a_lone_failure_stays_visible),
        CASE(a_single_point_draws_nothing),
        CASE(awkward_values_and_text_are_drawn),
        CASE(a_series_shows_each_curve),
        CASE(curves_of_unlike_size_get_panels),
        CASE(samples_make_a_diagram_over_one_long_axis),
        CASE(every_element_is_a_dot_in_its_own_column),
        CASE(a_diagram_is_logarithmic_unless_its_troughs_are_rare),
        CASE(a_large_diagram_is_clean_and_of_bounded_size),
        CASE(awkward_values_make_diagrams_and_classes),
        CASE(counts_get_a_class_each_until_there_are_too_many),
        CASE(a_shared_pixel_shows_the_class_of_the_majority),
    };
    bool passed =
        mkdtemp(folder) && chdir(folder) == 0 && cmocka_run_group_tests(cases, NULL, NULL) == 0;
    return passed ? rmdir(folder) : 1;
}
