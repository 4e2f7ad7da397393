#include "plot/map.h"

#include "plot/bar.h"
#include "plot/caption.h"
#include "plot/isolines.h"
#include "plot/legend.h"
#include "plot/panels.h"

enum { MARK_GROWTH = 4 };

typedef struct {
    const Figure *figure;
    Shading shading;
    const Contour *contours;
} Map;

void map_resolution(int panels, int *width, int *height) {
    Box box = panel_box(panels, 0);
    *width = (int)(box.right * PIXELS_PER_POINT);
    *height = (int)(box.bottom * PIXELS_PER_POINT);
}

static void paint_panel(Canvas *canvas, const Map *map, const Frame *frame, int panel) {
    int width = 0, height = 0;
    map_resolution(map->figure->field.layers, &width, &height);
    Colour *pixels =
        shading_pixels(&canvas->arena, &map->shading, panel, width, height, MARK_GROWTH);
    canvas_image(canvas, frame->box, pixels, width, height);
}

static void draw_panel(Canvas *canvas, const Map *map, int panel, NameList *notes) {
    const Field *field = &map->figure->field;
    Frame frame = {
        .box = panel_box(field->layers, panel), .x = field->x.scale, .y = field->y.scale};
    if (!canvas->measuring)
        paint_panel(canvas, map, &frame, panel);
    isolines_draw(canvas, &frame, map->figure, map->contours, panel, notes);
    panel_frame(canvas, map->figure, &frame, panel, true);
}

static void draw_map(Canvas *canvas, const void *subject) {
    const Map *map = subject;
    const Figure *figure = map->figure;
    Box area = panels_area(figure->field.layers);
    NameList notes = {0};
    for (int panel = 0; panel < figure->field.layers; panel++)
        draw_panel(canvas, map, panel, &notes);
    frame_labels(canvas, area, figure->x_label, figure->y_label);
    if (figure->field.tallies)
        legend_draw_key(canvas, &figure->classes.key, figure->value_label, area);
    else
        bar_draw(canvas, &map->shading, area);
    caption_draw_with(canvas, figure, area, &notes);
}

bool map_render(Figure *figure, Arena *arena, const char *path, Error *error) {
    panels_explain(figure, arena);
    Map map = {figure, shading_make(figure), isolines_trace(arena, figure)};
    return canvas_render(path, draw_map, &map, error);
}
