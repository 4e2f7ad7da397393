#include "plot/curves.h"

#include "base/text.h"
#include "plot/caption.h"
#include "plot/guides.h"
#include "plot/lettering.h"

/* In points. */
enum { WIDTH = 360, HEIGHT = 240, LEGEND_WIDTH = 110, LEGEND_LINE = 13, SAMPLE = 20 };
enum { STACK_HEIGHT = 300, LOWEST_PANEL = 70, PANEL_GAP = 12 };

/* Curves of up to this many points show each of them. */
enum { MOST_DOTTED = 32 };
enum { DASH_STYLES = 3, MOST_NAMED = DASH_STYLES * CURVE_COLOURS };

static void stroke_curve(Canvas *canvas, int curve) {
    static const double dashes[DASH_STYLES][2] = {{0, 0}, {5, 2.5}, {1.4, 1.8}};
    int style = curve / CURVE_COLOURS % DASH_STYLES;
    cairo_set_dash(canvas->cairo, dashes[style], style ? 2 : 0, 0);
    canvas_stroke(canvas, colour_of_curve(curve), 1.4);
    cairo_set_dash(canvas->cairo, NULL, 0, 0);
}

static bool has_value(const Field *field, int curve, int column) {
    return column >= 0 && column < field->x.cells &&
           !isnan(field_value(field, field_index(field, curve, 0, column)));
}

/* Unlike frame_value_y(), it lets a curve run off the frame at its true slope. */
static double curve_y(const Frame *frame, const Figure *figure, double value) {
    enum { REACH = 100 }; /* in frames */
    return figure->has_range
               ? frame_y(frame, fmin(fmax(scale_fraction(&frame->y, value), -REACH), REACH))
               : frame_value_y(frame, value);
}

/* A cell that holds many points is drawn over its whole span, so that no spike is lost. */
static void add_span(Canvas *canvas, const Frame *frame, const Figure *figure, double x,
                     Span span) {
    double low = curve_y(frame, figure, span.low), high = curve_y(frame, figure, span.high);
    if (low - high < 0.5) {
        cairo_line_to(canvas->cairo, x, (low + high) / 2);
        return;
    }
    double pen_x = 0, pen_y = 0;
    cairo_get_current_point(canvas->cairo, &pen_x, &pen_y);
    bool rising = fabs(pen_y - low) < fabs(pen_y - high);
    cairo_line_to(canvas->cairo, x, rising ? low : high);
    cairo_line_to(canvas->cairo, x, rising ? high : low);
}

static void draw_line(Canvas *canvas, const Frame *frame, const Figure *figure, int curve) {
    const Field *field = &figure->field;
    for (int column = 0; column < field->x.cells; column++)
        if (has_value(field, curve, column))
            add_span(canvas, frame, figure, frame_x(frame, field->x.centres[column]),
                     field->spans[field_index(field, curve, 0, column)]);
        else
            cairo_new_sub_path(canvas->cairo);
    stroke_curve(canvas, curve);
}

static void draw_dots(Canvas *canvas, const Frame *frame, const Figure *figure, int curve) {
    const Field *field = &figure->field;
    for (int column = 0; column < field->x.cells; column++) {
        bool joined = has_value(field, curve, column - 1) || has_value(field, curve, column + 1);
        if (!has_value(field, curve, column) || (joined && field->x.cells > MOST_DOTTED))
            continue;
        double value = field_value(field, field_index(field, curve, 0, column));
        cairo_new_sub_path(canvas->cairo);
        cairo_arc(canvas->cairo, frame_x(frame, field->x.centres[column]),
                  curve_y(frame, figure, value), 2, 0, 2 * M_PI);
    }
    canvas_colour(canvas, colour_of_curve(curve));
    cairo_fill(canvas->cairo);
}

static void draw_legend(Canvas *canvas, const Figure *figure, double x, double top, int most) {
    const Lettering style = {.size = TICK_SIZE, .down = 0.5};
    double y = top + TICK_SIZE / 2.0;
    if (figure->layers_label)
        y += 4 + lettering_paragraph(canvas, x, top, (Lettering){.size = TICK_SIZE},
                                     figure->layers_label, LEGEND_WIDTH, 4);
    int curves = figure->field.layers, named = curves < most ? curves : most;
    for (int curve = 0; curve < named; curve++) {
        canvas_line(canvas, x, y, x + SAMPLE, y);
        stroke_curve(canvas, curve);
        lettering_paragraph(canvas, x + SAMPLE + 5, y, style, figure->layer_names[curve],
                            LEGEND_WIDTH, 1);
        y += LEGEND_LINE;
    }
    if (named < curves)
        lettering_draw(canvas, x, y, style,
                       arena_format(&canvas->arena, "and %d more", curves - named));
}

static void paint_curves(Canvas *canvas, const Frame *frame, const Figure *figure) {
    const Field *field = &figure->field;
    for (Mark mark = MARK_NONE + 1; mark < MARK_KINDS; mark++)
        for (int curve = 0; curve < field->layers; curve++)
            guides_draw_marks(canvas, frame, field, curve, mark);
    cairo_save(canvas->cairo);
    if (figure->has_range) {
        cairo_rectangle(canvas->cairo, -WIDTH, frame->box.top - 1, 3 * WIDTH,
                        frame->box.bottom - frame->box.top + 2);
        cairo_clip(canvas->cairo);
    }
    for (int curve = 0; !canvas->measuring && curve < field->layers; curve++) {
        draw_line(canvas, frame, figure, curve);
        draw_dots(canvas, frame, figure, curve);
    }
    cairo_restore(canvas->cairo);
}

static void draw_panel(Canvas *canvas, const Figure *figure, Box box, bool is_lowest) {
    const Field *field = &figure->field;
    Frame frame = {box, field->x.scale, figure_padded_scale(figure, 0.05), field->is_count};
    if (field->whole.low <= field->whole.high) {
        frame_grid(canvas, &frame);
        frame_y_ticks(canvas, &frame, true);
    }
    frame_x_ticks(canvas, &frame, is_lowest);
    frame_outline(canvas, &frame);
    guides_draw_levels(canvas, &frame, figure, true);
    paint_curves(canvas, &frame, figure);
}

static void draw_curves(Canvas *canvas, const void *subject) {
    const Figure *figure = subject;
    const Box box = {0, 0, WIDTH, HEIGHT};
    draw_panel(canvas, figure, box, true);
    frame_labels(canvas, box, figure->x_label, figure->value_label);
    if (figure->layer_names)
        draw_legend(canvas, figure, canvas->ink.right + 10, box.top, MOST_NAMED);
    caption_draw(canvas, figure, box);
}

bool curves_render(const Figure *figure, const char *path, Error *error) {
    return canvas_render(path, draw_curves, figure, error);
}

typedef struct {
    const Figure *figures;
    int count;
} Stack;

static Box stacked_box(const Stack *stack, int panel) {
    double height = fmax(2 * round(0.5 * STACK_HEIGHT / stack->count), LOWEST_PANEL);
    double top = panel * (height + PANEL_GAP);
    return (Box){0, top, WIDTH, top + height};
}

/* A lone curve is named on its axis, and several in a legend. */
static void name_panel(Canvas *canvas, const Figure *figure, Box box, Box ink) {
    const Lettering beside = {.size = LABEL_SIZE, .along = 0.5, .down = 1, .turned = true};
    double height = box.bottom - box.top;
    if (figure->field.layers == 1)
        lettering_paragraph(canvas, ink.left - 8, box.top + height / 2, beside,
                            figure->layer_names[0], height, 2);
    else
        draw_legend(canvas, figure, ink.right + 10, box.top, (int)(height / LEGEND_LINE));
}

static void draw_stack(Canvas *canvas, const void *subject) {
    const Stack *stack = subject;
    const Box area = {0, 0, WIDTH, stacked_box(stack, stack->count - 1).bottom};
    for (int i = 0; i < stack->count; i++)
        draw_panel(canvas, &stack->figures[i], stacked_box(stack, i), i == stack->count - 1);
    const Box ink = canvas->ink;
    frame_labels(canvas, area, stack->figures->x_label, "");
    for (int i = 0; i < stack->count; i++)
        name_panel(canvas, &stack->figures[i], stacked_box(stack, i), ink);
    caption_draw(canvas, stack->figures, area);
}

bool curves_render_stack(const Figure *figures, int count, const char *path, Error *error) {
    return canvas_render(path, draw_stack, &(Stack){figures, count}, error);
}
