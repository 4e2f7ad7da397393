#include "plot/panels.h"

#include "base/text.h"
#include "plot/lettering.h"

/* In points; even, so that panels lie on whole pixels. */
enum { COLUMN_GAP = 22, ROW_GAP = 24 };

typedef struct {
    int columns;
    double width, height; /* of a panel */
} Arrangement;

static Arrangement arrange(int panels) {
    if (panels == 1)
        return (Arrangement){1, 320, 260};
    if (panels == 2 || panels == 4)
        return (Arrangement){2, 200, 164};
    if (panels <= 6 || panels == 9)
        return (Arrangement){3, 150, 128};
    return (Arrangement){4, 124, 108};
}

Box panel_box(int panels, int panel) {
    Arrangement arrangement = arrange(panels);
    int row = panel / arrangement.columns, column = panel % arrangement.columns;
    double left = column * (arrangement.width + COLUMN_GAP);
    double top = row * (arrangement.height + ROW_GAP);
    return (Box){left, top, left + arrangement.width, top + arrangement.height};
}

Box panels_area(int panels) {
    return (Box){0, 0, panel_box(panels, arrange(panels).columns - 1).right,
                 panel_box(panels, panels - 1).bottom};
}

void panel_frame(Canvas *canvas, const Figure *figure, const Frame *frame, int panel,
                 bool has_y_ticks) {
    Arrangement arrangement = arrange(figure->field.layers);
    frame_outline(canvas, frame);
    frame_x_ticks(canvas, frame, panel + arrangement.columns >= figure->field.layers);
    if (has_y_ticks)
        frame_y_ticks(canvas, frame, panel % arrangement.columns == 0);
    if (figure->layer_names)
        lettering_paragraph(canvas, frame_x(frame, 0.5), frame->box.top - 5,
                            (Lettering){.size = TICK_SIZE, .along = 0.5, .down = 1},
                            figure->layer_names[panel], arrangement.width, 1);
}

void panels_explain(Figure *figure, Arena *arena) {
    if (figure->layers_label)
        PUSH(arena, figure->notes, arena_format(arena, "Panels: %s.", figure->layers_label));
}
