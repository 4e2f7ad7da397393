#include "plot/map.h"

#include "base/text.h"
#include "plot/bar.h"
#include "plot/caption.h"
#include "plot/isolines.h"
#include "plot/lettering.h"

/* In points; even, so that panels lie on whole pixels. */
enum { COLUMN_GAP = 22, ROW_GAP = 24 };
enum { MARK_GROWTH = 4 };

typedef struct {
    int columns;
    double width, height; /* of a panel */
} Arrangement;

typedef struct {
    const Figure *figure;
    Shading shading;
    const Contour *contours;
} Map;

static Arrangement arrange(int panels) {
    if (panels == 1)
        return (Arrangement){1, 320, 260};
    if (panels == 2 || panels == 4)
        return (Arrangement){2, 200, 164};
    if (panels <= 6 || panels == 9)
        return (Arrangement){3, 150, 128};
    return (Arrangement){4, 124, 108};
}

void map_resolution(int panels, int *width, int *height) {
    Arrangement arrangement = arrange(panels);
    *width = (int)(arrangement.width * PIXELS_PER_POINT);
    *height = (int)(arrangement.height * PIXELS_PER_POINT);
}

static Box panel_box(Arrangement arrangement, int panel) {
    int row = panel / arrangement.columns, column = panel % arrangement.columns;
    double left = column * (arrangement.width + COLUMN_GAP);
    double top = row * (arrangement.height + ROW_GAP);
    return (Box){left, top, left + arrangement.width, top + arrangement.height};
}

static void paint_panel(Canvas *canvas, const Map *map, const Frame *frame, int panel) {
    int width = 0, height = 0;
    map_resolution(map->figure->field.layers, &width, &height);
    Colour *pixels =
        shading_pixels(&canvas->arena, &map->shading, panel, width, height, MARK_GROWTH);
    canvas_image(canvas, frame->box, pixels, width, height);
    isolines_draw(canvas, frame, map->figure, map->contours, panel);
}

static void draw_panel(Canvas *canvas, const Map *map, int panel) {
    const Field *field = &map->figure->field;
    Arrangement arrangement = arrange(field->layers);
    Frame frame = {.box = panel_box(arrangement, panel), .x = field->x.scale, .y = field->y.scale};
    if (!canvas->measuring)
        paint_panel(canvas, map, &frame, panel);
    frame_outline(canvas, &frame);
    frame_x_ticks(canvas, &frame, panel + arrangement.columns >= field->layers);
    frame_y_ticks(canvas, &frame, panel % arrangement.columns == 0);
    if (map->figure->layer_names)
        lettering_paragraph(canvas, frame_x(&frame, 0.5), frame.box.top - 5,
                            (Lettering){.size = TICK_SIZE, .along = 0.5, .down = 1},
                            map->figure->layer_names[panel], arrangement.width, 1);
}

static void draw_map(Canvas *canvas, const void *subject) {
    const Map *map = subject;
    const Figure *figure = map->figure;
    Arrangement arrangement = arrange(figure->field.layers);
    Box area = {0, 0, panel_box(arrangement, arrangement.columns - 1).right,
                panel_box(arrangement, figure->field.layers - 1).bottom};
    for (int panel = 0; panel < figure->field.layers; panel++)
        draw_panel(canvas, map, panel);
    frame_labels(canvas, area, figure->x_label, figure->y_label);
    bar_draw(canvas, &map->shading, area);
    caption_draw(canvas, figure, area);
}

bool map_render(Figure *figure, Arena *arena, const char *path, Error *error) {
    if (figure->layers_label)
        PUSH(arena, figure->notes, arena_format(arena, "Panels: %s.", figure->layers_label));
    Map map = {figure, shading_make(figure), isolines_trace(arena, figure)};
    return canvas_render(path, draw_map, &map, error);
}
