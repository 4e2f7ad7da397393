#include "plot/bar.h"

#include "plot/frame.h"
#include "plot/lettering.h"

/* In points. */
enum { BAR_GAP = 14, BAR_WIDTH = 12, LONGEST_BAR = 320, TICK_SPACING = 26 };

static void paint_shades(Canvas *canvas, const Shading *shading, Box box) {
    int width = (int)(BAR_WIDTH * PIXELS_PER_POINT);
    int height = (int)lround((box.bottom - box.top) * PIXELS_PER_POINT);
    Colour *pixels = NEW(&canvas->arena, Colour, (width * height));
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            pixels[y * width + x] = shading_at(shading, 1 - (y + 0.5) / height);
    canvas_image(canvas, box, pixels, width, height);
}

/* A level on a round value takes that value's label, to match its neighbours. */
static Tick level_tick(const Level *level, const Ticks *round_values) {
    for (int i = 0; i < round_values->count; i++) {
        Tick tick = round_values->items[i];
        if (tick.label && fabs(tick.value - level->value) <= 1e-12 * fabs(level->value))
            return tick;
    }
    return (Tick){level->value, level->label};
}

/* The levels come first, so that their labels win where there is no room for both. */
static Ticks bar_ticks(Arena *arena, const Figure *figure, double length) {
    Ticks ticks = {0};
    if (figure->is_constant) {
        double value = figure->field.whole.high;
        PUSH(arena, ticks, (Tick){value, number_label(arena, value, 6)});
        return ticks;
    }
    Ticks round_values = scale_ticks(arena, &figure->scale, (int)(length / TICK_SPACING), false);
    for (int i = 0; i < figure->levels.count; i++)
        if (figure_scale_has(figure, &figure->levels.items[i]))
            PUSH(arena, ticks, level_tick(&figure->levels.items[i], &round_values));
    for (int i = 0; i < round_values.count; i++)
        PUSH(arena, ticks, round_values.items[i]);
    return ticks;
}

static bool has_room(const Frame *bar, const Tick *ticks, int index) {
    for (int i = 0; i < index; i++)
        if (ticks[i].label && fabs(frame_value_y(bar, ticks[i].value) -
                                   frame_value_y(bar, ticks[index].value)) < TICK_SIZE)
            return false;
    return true;
}

static void draw_ticks(Canvas *canvas, const Frame *bar, const Figure *figure) {
    Ticks ticks = bar_ticks(&canvas->arena, figure, bar->box.bottom - bar->box.top);
    for (int i = 0; i < ticks.count; i++) {
        Tick *tick = &ticks.items[i];
        if (!has_room(bar, ticks.items, i))
            tick->label = NULL;
        double x = bar->box.right, y = frame_value_y(bar, tick->value);
        canvas_line(canvas, x, y, x + (tick->label ? 3.5 : 2), y);
        canvas_stroke(canvas, BLACK, 0.6);
        if (tick->label)
            lettering_draw(canvas, x + 6, y, (Lettering){.size = TICK_SIZE, .down = 0.5},
                           tick->label);
    }
}

static void draw_levels(Canvas *canvas, const Frame *bar, const Figure *figure) {
    for (int i = 0; i < figure->levels.count; i++) {
        double y = frame_value_y(bar, figure->levels.items[i].value);
        if (figure_scale_has(figure, &figure->levels.items[i]))
            canvas_line(canvas, bar->box.left, y, bar->box.right, y);
    }
    canvas_stroke_haloed(canvas, 0.9);
}

/* A pointed end says that its colour also stands for values beyond it. */
static void draw_point(Canvas *canvas, const Shading *shading, const Frame *bar, double end) {
    double y = frame_y(bar, end), tip = y + (end > 0 ? -BAR_WIDTH : BAR_WIDTH);
    canvas_claim(canvas, (Box){bar->box.left, fmin(y, tip), bar->box.right, fmax(y, tip)});
    canvas_line(canvas, bar->box.left, y, frame_x(bar, 0.5), tip);
    cairo_line_to(canvas->cairo, bar->box.right, y);
    canvas_colour(canvas, shading_at(shading, end));
    cairo_fill_preserve(canvas->cairo);
    canvas_stroke(canvas, BLACK, 0.8);
}

void bar_draw(Canvas *canvas, const Shading *shading, Box area) {
    const Figure *figure = shading->figure;
    double middle = (area.top + area.bottom) / 2, left = area.right + BAR_GAP;
    double length = fmin(area.bottom - area.top, LONGEST_BAR);
    Frame bar = {.box = {left, middle - length / 2, left + BAR_WIDTH, middle + length / 2},
                 .y = figure->scale};
    if (figure->field.whole.low <= figure->field.whole.high) {
        paint_shades(canvas, shading, bar.box);
        if (figure_is_cut_below(figure))
            draw_point(canvas, shading, &bar, 0);
        if (figure_is_cut_above(figure))
            draw_point(canvas, shading, &bar, 1);
        draw_levels(canvas, &bar, figure);
        frame_outline(canvas, &bar);
        draw_ticks(canvas, &bar, figure);
    }
    const Lettering style = {.size = LABEL_SIZE, .along = 0.5, .turned = true};
    lettering_paragraph(canvas, canvas->ink.right + 7, middle, style, figure->value_label, length,
                        2);
}
