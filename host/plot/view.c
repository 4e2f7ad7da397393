#include "plot/view.h"

#include "base/number.h"
#include "base/text.h"
#include "plot/track.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CURVES = 6, MOST_LEVELS = 32, LONGEST_PLAIN_VECTOR = 32 };

typedef struct {
    View *view;
    Arena *arena;
    const Layout *layout;
    Error *error;
    bool is_held[MAX_AXES];
    const char *reasons[MAX_AXES]; /* for the value held, where it is not the one asked for */
} Chooser;

bool has_axis_to_draw(const Layout *layout) {
    return layout_points(layout) > 1;
}

const char *axis_setting(Arena *arena, const Axis *axis, size_t index, int digits) {
    return arena_format(arena, "%s = %s", axis->name,
                        number_label(arena, axis_value(axis, index), digits));
}

static const char *trimmed(Arena *arena, const char *text, size_t length) {
    for (; length && *text == ' '; length--)
        text++;
    while (length && text[length - 1] == ' ')
        length--;
    return arena_copy(arena, text, length);
}

static bool read_number(const char *text, double *value) {
    const char *end = NULL;
    *value = number_read(text, &end);
    return end != text && !*end && !isnan(*value);
}

/* A model's own output hides its expression, so there the length has to tell. */
static bool holds_samples(const Output *output) {
    return output->length && !output->is_complex &&
           (output->length > LONGEST_PLAIN_VECTOR || strstr(output->expression, "strobe("));
}

static bool find_element(const Output *output, const char *text, const char *bracket, int *found,
                         Error *error) {
    if (!output->length)
        return FAIL_INPUT(error, "cannot draw '%s': %s is not a vector", text, output->name);
    char *end = NULL;
    long element = strtol(bracket + 1, &end, 10);
    if (!same(end, "]") || element < 1 || element > output->length)
        return FAIL_INPUT(error, "cannot draw '%s': choose from %s[1] to %s[%d]", text,
                          output->name, output->name, output->length);
    *found = (int)element - 1;
    return true;
}

bool find_output(Arena *arena, const Layout *layout, const char *text, int *output, int *element,
                 Error *error) {
    NameList names = {0};
    for (int i = 0; i < layout->output_count; i++)
        PUSH(arena, names, layout->outputs[i].name);
    size_t length = name_index(&names, text) >= 0 ? strlen(text) : strcspn(text, "[");
    const char *name = arena_copy(arena, text, length);
    *output = name_index(&names, name);
    if (*output < 0)
        return FAIL_INPUT(error, "the result has no output '%s'%s", name,
                          name_hint(arena, name, &names));
    return !text[length] ||
           find_element(&layout->outputs[*output], text, text + length, element, error);
}

static double distance(const Axis *axis, double a, double b) {
    return a == b ? 0 : axis->logarithmic ? fabs(log(a / b)) : fabs(a - b);
}

static size_t nearest_index(const Axis *axis, double value) {
    if (!axis->values) {
        double share = distance(axis, value, axis->from) / distance(axis, axis->to, axis->from);
        return (size_t)round(fmin(share, 1) * (double)(axis->count - 1));
    }
    size_t nearest = 0;
    for (size_t i = 1; i < axis->count; i++)
        if (distance(axis, value, axis->values[i]) < distance(axis, value, axis->values[nearest]))
            nearest = i;
    return nearest;
}

/* A value copied from a picture has six digits, and may lie just outside the axis. */
static bool looks_equal(double a, double b) {
    return a == b || fabs(a - b) < 5e-6 * fabs(b);
}

static bool hold_near(Chooser *chooser, int index, double value) {
    const Axis *axis = &chooser->layout->axes[index];
    double low = 0, high = 0;
    axis_extent(axis, &low, &high);
    size_t nearest = nearest_index(axis, value);
    bool exact = looks_equal(value, axis_value(axis, nearest));
    if (!exact && (value < low || value > high))
        return FAIL_INPUT(chooser->error,
                          "--at %s=%.10g is outside the scan, where %s goes from %.10g to %.10g",
                          axis->name, value, axis->name, low, high);
    if (chooser->is_held[index])
        return FAIL_INPUT(chooser->error, "--at gives '%s' twice", axis->name);
    chooser->is_held[index] = true;
    chooser->view->held[index] = nearest;
    if (!exact)
        chooser->reasons[index] =
            arena_format(chooser->arena, "nearest to %s", number_label(chooser->arena, value, 10));
    return true;
}

static bool take_slice(Chooser *chooser, const char *text) {
    const char *equals = strchr(text, '=');
    double value = 0;
    if (!equals || !read_number(equals + 1, &value))
        return FAIL_INPUT(chooser->error, "--at takes AXIS=NUMBER, as in a=4.2, not '%s'", text);
    NameList names = {0};
    for (int i = 0; i < chooser->layout->axis_count; i++)
        PUSH(chooser->arena, names, chooser->layout->axes[i].name);
    const char *name = trimmed(chooser->arena, text, (size_t)(equals - text));
    int axis = name_index(&names, name);
    if (axis < 0)
        return FAIL_INPUT(chooser->error, "the result has no axis '%s'%s", name,
                          name_hint(chooser->arena, name, &names));
    return hold_near(chooser, axis, value);
}

static bool take_level(Chooser *chooser, const char *text) {
    View *view = chooser->view;
    view->has_own_levels = true;
    if (same(text, "none"))
        return true;
    const char *equals = strrchr(text, '=');
    Overlay overlay = {0};
    if (!read_number(equals ? equals + 1 : text, &overlay.level) || isinf(overlay.level))
        return FAIL_INPUT(chooser->error,
                          "--contour takes numbers, OUTPUT=NUMBER or 'none', not '%s'", text);
    if (!equals)
        PUSH(chooser->arena, view->levels, overlay.level);
    else if (find_output(chooser->arena, chooser->layout,
                         trimmed(chooser->arena, text, (size_t)(equals - text)), &overlay.output,
                         &overlay.element, chooser->error))
        PUSH(chooser->arena, view->overlays, overlay);
    else
        return false;
    return view->levels.count + view->overlays.count <= MOST_LEVELS ||
           FAIL_INPUT(chooser->error, "a picture can have at most %d contours", MOST_LEVELS);
}

static bool take_range(Chooser *chooser, const char *text) {
    View *view = chooser->view;
    const char *colon = strchr(text, ':');
    view->has_range =
        colon && read_number(trimmed(chooser->arena, text, (size_t)(colon - text)), &view->low) &&
        read_number(colon + 1, &view->high) && isfinite(view->low) && isfinite(view->high) &&
        view->low < view->high;
    return view->has_range ||
           FAIL_INPUT(
               chooser->error,
               "--range takes LOW:HIGH, two finite numbers of which the first is less, not '%s'",
               text);
}

static bool take_list(Chooser *chooser, bool (*take)(Chooser *, const char *), const char *list) {
    do {
        size_t length = strcspn(list, ",");
        if (!take(chooser, trimmed(chooser->arena, list, length)))
            return false;
        list += length;
    } while (*list++);
    return true;
}

bool check_option(Arena *arena, const char *name, const char *value, Error *error) {
    NameList names = split_words(arena, "at contour range title label show");
    if (name_index(&names, name) < 0)
        return FAIL_INPUT(error, "a picture has no option '%s'%s", name,
                          name_hint(arena, name, &names));
    return value || FAIL_INPUT(error, "the option '%s' needs a value", name);
}

static bool take_option(Chooser *chooser, const char *name, const char *value) {
    if (!check_option(chooser->arena, name, value, chooser->error))
        return false;
    if (same(name, "show"))
        return FAIL_INPUT(chooser->error,
                          "--show is for a study or a list of points, and this is a grid");
    if (is_wording_option(name))
        return wording_take(&chooser->view->wording, chooser->arena, name, value, chooser->error);
    if (same(name, "range"))
        return take_range(chooser, value);
    return take_list(chooser, same(name, "at") ? take_slice : take_level, value);
}

static int by_value(const void *a, const void *b) {
    double first = **(const double *const *)a, second = **(const double *const *)b;
    return (first > second) - (first < second);
}

/* Replaces ranks, counted from the least value, by indices. */
static void ranks_to_indices(const Axis *axis, size_t *ranks, int count) {
    if (!axis->values) {
        for (int i = 0; axis->from > axis->to && i < count; i++)
            ranks[i] = axis->count - 1 - ranks[i];
        return;
    }
    const double **sorted = allocate(axis->count, sizeof *sorted);
    for (size_t i = 0; i < axis->count; i++)
        sorted[i] = &axis->values[i];
    qsort(sorted, axis->count, sizeof *sorted, by_value);
    for (int i = 0; i < count; i++)
        ranks[i] = (size_t)(sorted[ranks[i]] - axis->values);
    free(sorted);
}

static void hold_at_middle(Chooser *chooser, int index) {
    const Axis *axis = &chooser->layout->axes[index];
    chooser->is_held[index] = true;
    chooser->view->held[index] = (axis->count - 1) / 2;
    ranks_to_indices(axis, &chooser->view->held[index], 1);
    if (axis->count > 1)
        chooser->reasons[index] = "middle value";
}

/* Returns how many axes are left to draw. */
static int find_free_axes(Chooser *chooser, int most, int *free_axes) {
    int count = 0;
    for (int i = 0; i < chooser->layout->axis_count; i++) {
        if (chooser->is_held[i])
            continue;
        if (count < most && chooser->layout->axes[i].count > 1)
            free_axes[count++] = i;
        else
            hold_at_middle(chooser, i);
    }
    return count;
}

/* The shortest of several axes, if it has a handful of values. */
static int short_axis(const Layout *layout, const int *free_axes, int count) {
    int shortest = free_axes[0];
    for (int i = 1; i < count; i++)
        if (layout->axes[free_axes[i]].count <= layout->axes[shortest].count)
            shortest = free_axes[i];
    return count > 1 && layout->axes[shortest].count <= MOST_CURVES ? shortest : NO_AXIS;
}

static void assign_axes(View *view, const int *free_axes, int count, bool layered) {
    view->layer_axis = layered ? short_axis(view->layout, free_axes, count) : NO_AXIS;
    if (view->layer_axis == NO_AXIS && count == 3)
        view->layer_axis = free_axes[2];
    for (int i = 0; i < count; i++)
        if (free_axes[i] != view->layer_axis)
            *(view->x_axis == NO_AXIS ? &view->x_axis : &view->y_axis) = free_axes[i];
}

/* The values take the vertical side, so only one long axis can be shown. */
static void assign_diagram_axes(Chooser *chooser, const int *free_axes, int count, bool layered) {
    View *view = chooser->view;
    int shortest = short_axis(view->layout, free_axes, count);
    view->x_axis = free_axes[free_axes[0] == shortest];
    view->layer_axis = layered ? shortest : NO_AXIS;
    for (int i = 0; i < count; i++)
        if (free_axes[i] != view->x_axis && free_axes[i] != view->layer_axis) {
            hold_at_middle(chooser, free_axes[i]);
            chooser->reasons[free_axes[i]] = "middle value; choose with --at";
        }
}

static void choose_layers(View *view, Arena *arena) {
    const Axis *axis = &view->layout->axes[view->layer_axis];
    view->layer_count = axis->count < MOST_LAYERS ? (int)axis->count : MOST_LAYERS;
    for (int i = 0; i < view->layer_count; i++)
        view->layers[i] = (size_t)round(i * (double)(axis->count - 1) / (view->layer_count - 1));
    ranks_to_indices(axis, view->layers, view->layer_count);
    if (axis->count > MOST_LAYERS)
        PUSH(arena, view->notes,
             arena_format(arena, "%d of the %zu values of %s are shown.", MOST_LAYERS, axis->count,
                          axis->name));
}

static bool choose_axes(Chooser *chooser, bool layered) {
    View *view = chooser->view;
    int most = view->is_diagram ? MAX_AXES : layered ? 3 : 2;
    int free_axes[MAX_AXES] = {0}, count = find_free_axes(chooser, most, free_axes);
    if (!count)
        return FAIL_INPUT(chooser->error, "there is nothing to draw: %s",
                          has_axis_to_draw(chooser->layout) ? "--at leaves no axis free"
                                                            : "the result has only one point");
    if (view->is_diagram)
        assign_diagram_axes(chooser, free_axes, count, layered);
    else
        assign_axes(view, free_axes, count, layered);
    if (view->layer_axis != NO_AXIS)
        choose_layers(view, chooser->arena);
    return true;
}

static void note_held_axes(Chooser *chooser) {
    Text text = {0};
    for (int i = 0; i < chooser->layout->axis_count; i++) {
        const Axis *axis = &chooser->layout->axes[i];
        if (!chooser->is_held[i])
            continue;
        text_add(&text, "%s%s%s%s", text.length ? ", " : "At ",
                 axis_setting(chooser->arena, axis, chooser->view->held[i], 6),
                 *axis->unit ? " " : "", axis->unit);
        if (chooser->reasons[i])
            text_add(&text, " (%s)", chooser->reasons[i]);
    }
    if (text.length)
        PUSH(chooser->arena, chooser->view->notes, arena_format(chooser->arena, "%s.", text.data));
    text_free(&text);
}

/* Some options suit only some kinds of picture. */
static bool check_fit(const Chooser *chooser) {
    const View *view = chooser->view;
    const Output *output = &view->layout->outputs[view->output];
    bool is_map = view->y_axis != NO_AXIS;
    if (view->overlays.count && !is_map)
        return FAIL_INPUT(chooser->error,
                          "the contour of a named output needs a map, and this picture is a %s",
                          view->is_diagram ? "bifurcation diagram" : "curve");
    if (view->has_range && is_map && output->is_count && !output->is_complex)
        return FAIL_INPUT(chooser->error, "--range needs a scale, and a map of %s has classes",
                          output->name);
    NameList shown = {0};
    PUSH(chooser->arena, shown, output->name);
    const int axes[] = {view->x_axis, view->y_axis, view->layer_axis};
    for (size_t i = 0; i < COUNT_OF(axes); i++)
        if (axes[i] != NO_AXIS)
            PUSH(chooser->arena, shown, view->layout->axes[axes[i]].name);
    return wording_check(&view->wording, chooser->arena, &shown, chooser->error);
}

bool view_choose(View *view, Arena *arena, const Layout *layout, const char *output,
                 const char *const *options, bool layered, Error *error) {
    *view = (View){.layout = layout, .x_axis = NO_AXIS, .y_axis = NO_AXIS, .layer_count = 1};
    Chooser chooser = {.view = view, .arena = arena, .layout = layout, .error = error};
    if (output && !find_output(arena, layout, output, &view->output, &view->element, error))
        return false;
    bool names_element = output && !same(output, layout->outputs[view->output].name);
    view->is_diagram = !names_element && holds_samples(&layout->outputs[view->output]);
    for (; options && options[0]; options += 2)
        if (!take_option(&chooser, options[0], options[1]))
            return false;
    if (!choose_axes(&chooser, layered) || !check_fit(&chooser))
        return false;
    note_held_axes(&chooser);
    return true;
}
