#include "plot/isolines.h"

#include "base/text.h"
#include "plot/lettering.h"

enum { MOST_PLACES = 40000 };

/* In points. */
enum { SHORTEST_LABELLED = 40, AMPLE_ROOM = 30 };

typedef LIST(Box) Boxes;

Contour *isolines_trace(Arena *arena, Figure *figure) {
    int layers = figure->field.layers, levels = figure->levels.count;
    Contour *contours = NEW(arena, Contour, (layers * levels));
    for (int i = 0; i < levels; i++) {
        const Level *level = &figure->levels.items[i];
        bool whole = true;
        for (int layer = 0; layer < layers; layer++)
            whole &= contour_trace(arena, level->overlay ? level->overlay : &figure->field, layer,
                                   level->cut, (int)(MOST_PLACES / sqrt(layers)),
                                   &contours[layer * levels + i]);
        if (!whole)
            PUSH(arena, figure->notes,
                 arena_format(arena, "The contour at %s is left out where it is too intricate.",
                              level->label));
    }
    return contours;
}

static Place on_page(const Frame *frame, Place place) {
    return (Place){frame_x(frame, place.x), frame_y(frame, place.y)};
}

static void add_to_path(Canvas *canvas, const Frame *frame, const Polyline *line) {
    cairo_new_sub_path(canvas->cairo);
    for (int i = 0; i < line->count; i++) {
        Place place = on_page(frame, line->items[i]);
        cairo_line_to(canvas->cairo, place.x, place.y);
    }
}

static double line_length(const Frame *frame, const Polyline *line) {
    double length = 0;
    for (int i = 1; i < line->count; i++) {
        Place from = on_page(frame, line->items[i - 1]), to = on_page(frame, line->items[i]);
        length += hypot(to.x - from.x, to.y - from.y);
    }
    return length;
}

/* Null if every line is so short that a label would hide it. */
static const Polyline *longest_line(const Frame *frame, const Contour *contour) {
    const Polyline *longest = NULL;
    double to_beat = SHORTEST_LABELLED;
    for (int i = 0; i < contour->count; i++) {
        double length = line_length(frame, &contour->items[i]);
        if (length > to_beat) {
            to_beat = length;
            longest = &contour->items[i];
        }
    }
    return longest;
}

/* The distance to the frame or to another label; negative where they would overlap. */
static double room_around(Box label, Box frame, const Boxes *others) {
    double room = fmin(fmin(label.left - frame.left, frame.right - label.right),
                       fmin(label.top - frame.top, frame.bottom - label.bottom));
    for (int i = 0; i < others->count; i++) {
        Box other = others->items[i];
        room = fmin(room, fmax(fmax(other.left - label.right, label.left - other.right),
                               fmax(other.top - label.bottom, label.top - other.bottom)));
    }
    return room;
}

/* Looks for room first, and then for the middle of the line. */
static bool place_label(const Frame *frame, const Polyline *line, double width, const Boxes *others,
                        Box *best) {
    double best_merit = 0, half_height = 0.6 * NOTE_SIZE;
    for (int i = 0; i < line->count; i++) {
        Place at = on_page(frame, line->items[i]);
        Box box = {at.x - width / 2, at.y - half_height, at.x + width / 2, at.y + half_height};
        double merit = fmin(room_around(box, frame->box, others), AMPLE_ROOM) -
                       fabs((double)i / line->count - 0.5);
        if (merit > best_merit) {
            best_merit = merit;
            *best = box;
        }
    }
    return best_merit > 0;
}

static bool draw_label(Canvas *canvas, const Frame *frame, const Contour *contour, const char *text,
                       Boxes *labels) {
    const Polyline *line = longest_line(frame, contour);
    Box box = {0};
    if (!line ||
        !place_label(frame, line, lettering_width(canvas, NOTE_SIZE, text) + 4, labels, &box))
        return false;
    PUSH(&canvas->arena, *labels, box);
    canvas_fill(canvas, box, WHITE);
    lettering_draw(canvas, (box.left + box.right) / 2, (box.top + box.bottom) / 2,
                   (Lettering){.size = NOTE_SIZE, .along = 0.5, .down = 0.5}, text);
    return true;
}

static void draw_lines(Canvas *canvas, const Frame *frame, const Figure *figure,
                       const Contour *contours, bool overlaid) {
    static const double dashes[] = {5, 3};
    for (int i = 0; i < figure->levels.count; i++)
        if ((figure->levels.items[i].overlay != NULL) == overlaid)
            for (int k = 0; k < contours[i].count; k++)
                add_to_path(canvas, frame, &contours[i].items[k]);
    cairo_set_dash(canvas->cairo, dashes, overlaid ? 2 : 0, 0);
    canvas_stroke_haloed(canvas, figure->field.layers > 1 ? 0.7 : 0.9);
    cairo_set_dash(canvas->cairo, NULL, 0, 0);
}

void isolines_draw(Canvas *canvas, const Frame *frame, const Figure *figure,
                   const Contour *contours, int layer, NameList *notes) {
    contours += layer * figure->levels.count;
    if (!canvas->measuring) {
        draw_lines(canvas, frame, figure, contours, false);
        draw_lines(canvas, frame, figure, contours, true);
    }
    Boxes labels = {0};
    for (int i = 0; i < figure->levels.count; i++) {
        const Level *level = &figure->levels.items[i];
        if (!draw_label(canvas, frame, &contours[i], level->label, &labels) && level->overlay &&
            contours[i].count)
            name_add_once(&canvas->arena, notes,
                          arena_format(&canvas->arena, "No room for a label on the dashed line %s.",
                                       level->label));
    }
}
