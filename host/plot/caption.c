#include "plot/caption.h"

#include "base/text.h"
#include "plot/lettering.h"

/* In points. */
enum { GAP = 8, SWATCH = 7, KEY_LINE = 12 };

static void add_entry(Arena *arena, Key *key, Mark mark, const char *name, size_t count) {
    if (count)
        PUSH(arena, *key,
             (KeyEntry){mark_colour(mark), arena_format(arena, "%s: %zu point%s", name, count,
                                                        count == 1 ? "" : "s")});
}

Key mark_key(Arena *arena, const Field *field) {
    Key key = {0};
    for (Status status = STATUS_OK + 1; status < STATUS_COUNT; status++)
        if (status != STATUS_UNDEFINED || !field->tallies)
            add_entry(arena, &key, mark_of_status(status), status_name(status),
                      field->statuses[status]);
    add_entry(arena, &key, MARK_ABOVE, "+∞", field->above);
    add_entry(arena, &key, MARK_BELOW, "−∞", field->below);
    return key;
}

static void draw_key(Canvas *canvas, const Field *field, double left, double right) {
    Key key = mark_key(&canvas->arena, field);
    double x = left, y = canvas->ink.bottom + GAP;
    for (int i = 0; i < key.count; i++) {
        double width = SWATCH + 4 + lettering_width(canvas, NOTE_SIZE, key.items[i].text);
        if (x + width > right) {
            x = left;
            y += KEY_LINE;
        }
        canvas_fill(canvas, (Box){x, y, x + SWATCH, y + SWATCH}, key.items[i].colour);
        lettering_draw(canvas, x + SWATCH + 4, y + SWATCH / 2.0,
                       (Lettering){.size = NOTE_SIZE, .down = 0.5}, key.items[i].text);
        x += width + 12;
    }
}

/* Returns where the next note would go. */
static double draw_notes(Canvas *canvas, const NameList *notes, double left, double right,
                         double y) {
    for (int i = 0; i < notes->count; i++)
        y += lettering_paragraph(canvas, left, y,
                                 (Lettering){.size = NOTE_SIZE, .colour = NOTE_GREY},
                                 notes->items[i], right - left, 12);
    return y;
}

void caption_draw_with(Canvas *canvas, const Figure *figure, Box area, const NameList *more) {
    const Lettering title = {.size = TITLE_SIZE, .down = 1};
    const Lettering subtitle = {.size = TICK_SIZE, .down = 1, .colour = NOTE_GREY};
    double right = canvas->ink.right;
    lettering_paragraph(canvas, area.left, canvas->ink.top - GAP, subtitle, figure->subtitle,
                        right - area.left, 2);
    lettering_paragraph(canvas, area.left, canvas->ink.top - GAP, title, figure->title,
                        right - area.left, 3);
    draw_key(canvas, &figure->field, area.left, right);
    double y = draw_notes(canvas, &figure->notes, area.left, right, canvas->ink.bottom + GAP);
    draw_notes(canvas, more, area.left, right, y);
}

void caption_draw(Canvas *canvas, const Figure *figure, Box area) {
    caption_draw_with(canvas, figure, area, &(NameList){0});
}
