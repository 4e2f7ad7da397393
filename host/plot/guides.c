#include "plot/guides.h"

#include "plot/lettering.h"

enum { RUG = 6 }; /* in points */

void guides_draw_marks(Canvas *canvas, const Frame *frame, const Field *field, int layer,
                       Mark mark) {
    const uint8_t *marks = field->marks + field_index(field, layer, 0, 0);
    double top = mark == MARK_ABOVE ? frame->box.top : frame->box.bottom - RUG;
    for (int column = 0; column < field->x.cells; column++) {
        if (marks[column] != mark)
            continue;
        double left = frame_x(frame, field->x.centres[column]) - 1.2;
        while (column + 1 < field->x.cells && marks[column + 1] == mark)
            column++;
        double right = frame_x(frame, field->x.centres[column]) + 1.2;
        canvas_fill(canvas, (Box){left, top, right, top + RUG}, mark_colour(mark));
    }
}

void guides_draw_dashed(Canvas *canvas, double x0, double y0, double x1, double y1) {
    static const double dashes[] = {4, 3};
    cairo_set_dash(canvas->cairo, dashes, 2, 0);
    canvas_line(canvas, x0, y0, x1, y1);
    canvas_stroke(canvas, BLACK, 0.7);
    cairo_set_dash(canvas->cairo, NULL, 0, 0);
}

void guides_draw_levels(Canvas *canvas, const Frame *frame, const Figure *figure, bool labelled) {
    for (int i = 0; i < figure->levels.count; i++) {
        if (!figure_scale_has(figure, &figure->levels.items[i]))
            continue;
        double y = frame_value_y(frame, figure->levels.items[i].value);
        guides_draw_dashed(canvas, frame->box.left, y, frame->box.right, y);
        if (labelled)
            lettering_draw(canvas, frame->box.right + 4, y,
                           (Lettering){.size = NOTE_SIZE, .down = 0.5},
                           figure->levels.items[i].label);
    }
}
