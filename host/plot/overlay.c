#include "plot/overlay.h"

static View view_of(Overlay *overlay, const View *map) {
    View view = *map;
    view.output = overlay->output;
    view.element = overlay->element;
    view.levels.items = &overlay->level;
    view.levels.count = 1;
    view.has_range = false;
    return view;
}

/* The map's marks are those of its own output, so they do not explain a gap in this line. */
static void note_gaps(Figure *figure, Arena *arena, const Figure *other) {
    size_t gaps = other->field.below + other->field.above;
    for (Status status = STATUS_OK + 1; status < STATUS_COUNT; status++)
        gaps += other->field.statuses[status];
    if (gaps)
        name_add_once(arena, &figure->notes,
                      arena_format(arena, "%s has no finite value at %zu point%s.",
                                   other->value_name, gaps, gaps == 1 ? "" : "s"));
}

static void add_overlay(Figure *figure, Arena *arena, const Figure *other, double value) {
    note_gaps(figure, arena, other);
    if (!other->levels.count) {
        PUSH(arena, figure->notes,
             arena_format(arena, "%s does not cross %s.", other->value_name,
                          number_label(arena, value, 8)));
        return;
    }
    Level level = other->levels.items[0];
    level.label = arena_format(arena, "%s = %s", other->value_name, level.label);
    level.overlay = &other->field;
    PUSH(arena, figure->levels, level);
}

bool overlays_read(Figure *figure, Arena *arena, Reader *reader, const View *view, int width,
                   int height, Error *error) {
    for (int i = 0; i < view->overlays.count; i++) {
        Overlay overlay = view->overlays.items[i];
        View other_view = view_of(&overlay, view);
        Figure *other = NEW(arena, Figure, 1);
        if (!figure_read(other, arena, reader, &other_view, width, height, error))
            return false;
        add_overlay(figure, arena, other, overlay.level);
    }
    return true;
}
