#include "plot/diagram.h"

#include "plot/caption.h"
#include "plot/guides.h"
#include "plot/panels.h"
#include "plot/stipple.h"

/* Shares of each scale, added at both ends to keep dots off the frame and the marks. */
static const double x_margin = 0.01, y_margin = 0.06;

typedef struct {
    Figure figure;
    Scatter scatter;
    Sheet sheet;
} Diagram;

/* An image in every format: half a million circles would make a file that few viewers open. */
static void paint_dots(Canvas *canvas, const Diagram *diagram, Box box, int panel) {
    Sheet sheet = diagram->sheet;
    int shrink = canvas->is_vector ? 1 : FINENESS;
    Colour *pixels = stipple_pixels(&canvas->arena, &diagram->scatter, &diagram->figure.field,
                                    panel, sheet, shrink);
    canvas_image(canvas, box, pixels, sheet.width / shrink, sheet.height / shrink);
}

static void draw_marks(Canvas *canvas, const Diagram *diagram, const Frame *frame, int panel) {
    Frame inner = *frame;
    inner.box.left = frame_x(frame, sheet_fraction(diagram->sheet, 0));
    inner.box.right = frame_x(frame, sheet_fraction(diagram->sheet, 1));
    for (Mark mark = MARK_NONE + 1; mark < MARK_KINDS; mark++)
        guides_draw_marks(canvas, &inner, &diagram->figure.field, panel, mark);
}

static void draw_panel(Canvas *canvas, const Diagram *diagram, int panel) {
    const Figure *figure = &diagram->figure;
    const Field *field = &figure->field;
    Frame frame = {panel_box(field->layers, panel), scale_padded(field->x.scale, x_margin),
                   diagram->scatter.scale, field->is_count};
    if (!canvas->measuring)
        paint_dots(canvas, diagram, frame.box, panel);
    draw_marks(canvas, diagram, &frame, panel);
    guides_draw_levels(canvas, &frame, figure, frame.box.right == panels_area(field->layers).right);
    panel_frame(canvas, figure, &frame, panel, field->whole.low <= field->whole.high);
}

static void draw_diagram(Canvas *canvas, const void *subject) {
    const Diagram *diagram = subject;
    const Figure *figure = &diagram->figure;
    Box area = panels_area(figure->field.layers);
    for (int panel = 0; panel < figure->field.layers; panel++)
        draw_panel(canvas, diagram, panel);
    frame_labels(canvas, area, figure->x_label, figure->value_label);
    caption_draw(canvas, figure, area);
}

bool diagram_render(Arena *arena, Reader *reader, const View *view, const char *path,
                    Error *error) {
    Box box = panel_box(view->layer_count, 0);
    Diagram diagram = {.sheet = {FINENESS * (int)(box.right * PIXELS_PER_POINT),
                                 FINENESS * (int)(box.bottom * PIXELS_PER_POINT), x_margin}};
    Figure *figure = &diagram.figure;
    if (!figure_read(figure, arena, reader, view, diagram.sheet.width, 1, error))
        return false;
    panels_explain(figure, arena);
    diagram.scatter = scatter_make(arena, &figure->field, figure_padded_scale(figure, y_margin),
                                   diagram.sheet.height);
    diagram.scatter.is_cut = figure->has_range;
    return scatter_read(&diagram.scatter, reader, view, &figure->field, error) &&
           canvas_render(path, draw_diagram, &diagram, error);
}
