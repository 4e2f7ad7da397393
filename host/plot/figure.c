#include "plot/figure.h"

#include "base/text.h"
#include "plot/gather.h"

/* The least ratio of greatest to least value that may get a log scale. */
static const double log_ratio_about_one = 1e2, log_ratio = 1e3;
static const double largest_exponent = 690;

const char *with_unit(Arena *arena, const char *label, const char *unit) {
    return *unit && !same(unit, "1") ? arena_format(arena, "%s (%s)", label, unit) : label;
}

const char *parameter_label(Arena *arena, const char *name, const char *about, const char *unit) {
    return with_unit(arena, *about ? arena_format(arena, "%s, %s", about, name) : name, unit);
}

const char *picture_title(const Layout *layout) {
    return *layout->title ? layout->title : layout->model_name;
}

void figure_retitle(Figure *figure, const Wording *wording) {
    if (wording->title) {
        figure->title = wording->title;
        figure->subtitle = "";
    }
}

static const char *axis_label(Arena *arena, const View *view, const Axis *axis) {
    return wording_label(&view->wording, axis->name,
                         parameter_label(arena, axis->name, axis->about, axis->unit));
}

static bool has_repeats(const char *const *names, int count) {
    for (int i = 1; i < count; i++)
        if (same(names[i - 1], names[i]))
            return true;
    return false;
}

static void name_layers(Figure *figure, Arena *arena, const View *view) {
    const Axis *axis = &view->layout->axes[view->layer_axis];
    const char **names = NEW(arena, const char *, view->layer_count);
    int digits = axis->values ? 6 : 4;
    do {
        for (int i = 0; i < view->layer_count; i++)
            names[i] = axis_setting(arena, axis, view->layers[i], digits);
    } while (has_repeats(names, view->layer_count) && ++digits <= 15);
    figure->layer_names = names;
    const char *label = axis_label(arena, view, axis);
    if (*label && !same(label, axis->name))
        figure->layers_label = label;
}

static void name_value(Figure *figure, Arena *arena, const View *view, bool is_logarithm) {
    const Output *output = &view->layout->outputs[view->output];
    const char *label = output->name;
    if (output->length && !view->is_diagram) {
        label = arena_format(arena, "%s[%d]", label, view->element + 1);
        PUSH(arena, figure->notes,
             arena_format(arena, "%s %d of the %d in %s.",
                          output->is_complex ? "Modulus of element" : "Element", view->element + 1,
                          output->length, output->name));
    }
    if (output->is_complex)
        label = arena_format(arena, "%s|%s|", is_logarithm ? "ln " : "", label);
    figure->value_name = label;
    figure->value_label =
        wording_label(&view->wording, output->name, with_unit(arena, label, output->unit));
    figure->subtitle = expression_says_more(output)
                           ? arena_format(arena, "%s = %s", output->name, output->expression)
                           : "";
}

static void name_axes(Figure *figure, Arena *arena, const View *view) {
    const Track *tracks[] = {&figure->field.x, &figure->field.y};
    figure->x_label = axis_label(arena, view, tracks[0]->axis);
    figure->y_label = view->y_axis == NO_AXIS ? "" : axis_label(arena, view, tracks[1]->axis);
    if (view->layer_axis != NO_AXIS)
        name_layers(figure, arena, view);
    for (size_t i = 0; i < COUNT_OF(tracks); i++)
        if (tracks[i]->has_infinite_values)
            PUSH(arena, figure->notes,
                 arena_format(arena, "Infinite values of %s are left out.", tracks[i]->axis->name));
}

static void exponentiate(Span *span) {
    if (span->low <= span->high)
        *span = (Span){exp(span->low), exp(span->high)};
}

/* False if the moduli are beyond the doubles, and so stay logarithms. */
static bool restore_moduli(Field *field) {
    if (field->whole.low < -largest_exponent || field->whole.high > largest_exponent)
        return false;
    exponentiate(&field->whole);
    for (size_t i = 0; i < field_size(field); i++) {
        exponentiate(&field->spans[i]);
        if (field->marks[i] == MARK_BELOW) {
            field->marks[i] = MARK_NONE;
            range_include(&field->spans[i].low, &field->spans[i].high, 0);
            range_include(&field->whole.low, &field->whole.high, 0);
        }
    }
    field->below = 0;
    return true;
}

static double magnitude(Span span) {
    return fmax(fabs(span.low), fabs(span.high));
}

static double least_log_ratio(const Figure *figure) {
    return figure->threshold == 1 ? log_ratio_about_one : log_ratio;
}

static bool suits_log_scale(const Figure *figure, const View *view) {
    if (view->is_diagram)
        return field_troughs_suit_log_scale(&figure->field, log_ratio);
    return field_suits_log_scale(&figure->field, least_log_ratio(figure));
}

static void choose_scale(Figure *figure, Arena *arena, const View *view, double tolerance) {
    Span whole = figure->field.whole;
    figure->is_constant =
        whole.low <= whole.high && whole.high - whole.low <= tolerance * magnitude(whole);
    if (figure->is_constant) {
        whole.low = whole.high;
        PUSH(arena, figure->notes,
             arena_format(arena, "Every value is %s.",
                          number_label(arena, whole.high, (int)-log10(tolerance))));
    }
    figure->scale = figure->field.is_count && whole.low <= whole.high
                        ? scale_make(whole.low - 0.5, whole.high + 0.5, false)
                        : scale_make(whole.low, whole.high, suits_log_scale(figure, view));
}

/* False if the values do not cross it. */
static bool add_level(Figure *figure, Arena *arena, double value, double tolerance) {
    Span whole = figure->field.whole;
    /* Zero has no size of its own, but a floor of noise about it can be told by the range. */
    bool is_floor = value == 0 && -whole.low < 10 * tolerance * whole.high;
    double size = is_floor ? whole.high : fabs(value);
    double cut = value + 10 * tolerance * size;
    if (figure->is_constant || !(whole.low <= cut && cut < whole.high))
        return false;
    for (int i = 0; i < figure->levels.count; i++)
        if (figure->levels.items[i].value == value)
            return true;
    PUSH(arena, figure->levels, (Level){value, cut, number_label(arena, value, 8), NULL});
    return true;
}

static void choose_levels(Figure *figure, Arena *arena, const View *view, bool is_logarithm,
                          double tolerance) {
    const double *levels = view->has_own_levels ? view->levels.items : view->layout->contours;
    int count = view->has_own_levels ? view->levels.count : view->layout->contour_count;
    if (!view->has_own_levels)
        add_level(figure, arena, figure->threshold, tolerance);
    for (int i = 0; i < count; i++)
        if (!add_level(figure, arena, is_logarithm ? log(levels[i]) : levels[i], tolerance) &&
            view->has_own_levels)
            PUSH(arena, figure->notes,
                 arena_format(arena, "The values do not cross %s.",
                              number_label(arena, levels[i], 8)));
}

bool figure_scale_has(const Figure *figure, const Level *level) {
    return !level->overlay && (!figure->has_range || (level->value >= figure->scale.low &&
                                                      level->value <= figure->scale.high));
}

bool figure_is_cut_below(const Figure *figure) {
    return figure->has_range && figure->field.whole.low < figure->scale.low;
}

bool figure_is_cut_above(const Figure *figure) {
    return figure->has_range && figure->field.whole.high > figure->scale.high;
}

Scale figure_padded_scale(const Figure *figure, double share) {
    return figure->has_range ? figure->scale : scale_padded(figure->scale, share);
}

static void note_cut(Figure *figure, Arena *arena, const char *side, double end, double extreme) {
    PUSH(arena, figure->notes,
         arena_format(arena, "Values %s %s are off the scale; they reach %s.", side,
                      number_label(arena, end, 8), number_label(arena, extreme, 6)));
}

/* The values have no say in the scale, so that pictures with one range share it. */
static void impose_range(Figure *figure, Arena *arena, const View *view) {
    figure->scale = scale_make(view->low, view->high,
                               !figure->field.is_count && view->low > 0 &&
                                   view->high >= least_log_ratio(figure) * view->low);
    figure->has_range = true;
    figure->is_constant = false;
    if (figure_is_cut_below(figure))
        note_cut(figure, arena, "below", view->low, figure->field.whole.low);
    if (figure_is_cut_above(figure))
        note_cut(figure, arena, "above", view->high, figure->field.whole.high);
}

/* A threshold of 0 belongs to the real part of a complex number, not to its modulus. */
static double shown_threshold(const Output *output, bool is_logarithm) {
    if (output->is_count || isinf(output->threshold) ||
        (output->is_complex && output->threshold <= 0))
        return NAN;
    return is_logarithm ? log(output->threshold) : output->threshold;
}

static void describe(Figure *figure, Arena *arena, const View *view) {
    const Layout *layout = view->layout;
    const Output *output = &layout->outputs[view->output];
    bool is_logarithm = output->is_complex && !restore_moduli(&figure->field);
    double tolerance = fmin(fmax(layout->tolerance, 1e-12), 1e-5);
    figure->title = picture_title(layout);
    figure->threshold = shown_threshold(output, is_logarithm);
    for (int i = 0; i < view->notes.count; i++)
        PUSH(arena, figure->notes, view->notes.items[i]);
    name_axes(figure, arena, view);
    name_value(figure, arena, view, is_logarithm);
    figure_retitle(figure, &view->wording);
    choose_scale(figure, arena, view, tolerance);
    if (!view->is_diagram || view->has_own_levels)
        choose_levels(figure, arena, view, is_logarithm, tolerance);
    if (view->has_range)
        impose_range(figure, arena, view);
    if (figure->field.tallies)
        figure->classes = classes_make(arena, &figure->field);
}

static void add_to_field(void *field, size_t cell, const double *values, size_t count,
                         Status status) {
    if (count == 1)
        field_add(field, cell, *values, status);
    else
        field_add_all(field, cell, values, count, status);
}

bool figure_read(Figure *figure, Arena *arena, Reader *reader, const View *view, int width,
                 int height, Error *error) {
    const Axis *axes = view->layout->axes,
               *y = view->y_axis == NO_AXIS ? NULL : &axes[view->y_axis];
    *figure = (Figure){
        .field = field_make(arena, &axes[view->x_axis], width, y, height, view->layer_count)};
    const Output *output = &view->layout->outputs[view->output];
    figure->field.is_count = output->is_count && !output->is_complex;
    if (figure->field.is_count && y)
        field_use_classes(&figure->field, arena);
    if (!gather(reader, view, &figure->field, add_to_field, &figure->field, error))
        return false;
    describe(figure, arena, view);
    return true;
}
