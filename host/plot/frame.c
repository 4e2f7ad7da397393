#include "plot/frame.h"

#include "plot/lettering.h"

#include <math.h>

/* In points. */
enum { X_TICK_SPACING = 42, Y_TICK_SPACING = 30, LABEL_GAP = 6 };

double frame_x(const Frame *frame, double fraction) {
    return frame->box.left + fraction * (frame->box.right - frame->box.left);
}

double frame_y(const Frame *frame, double fraction) {
    return frame->box.bottom - fraction * (frame->box.bottom - frame->box.top);
}

double frame_value_x(const Frame *frame, double value) {
    return frame_x(frame, fmin(fmax(scale_fraction(&frame->x, value), 0), 1));
}

double frame_value_y(const Frame *frame, double value) {
    return frame_y(frame, fmin(fmax(scale_fraction(&frame->y, value), 0), 1));
}

static double tick_x(const Frame *frame, Tick tick) {
    return frame_x(frame, scale_fraction(&frame->x, tick.value));
}

static double tick_y(const Frame *frame, Tick tick) {
    return frame_y(frame, scale_fraction(&frame->y, tick.value));
}

static double tick_length(Tick tick) {
    return tick.label ? 3.5 : 2;
}

static bool labels_collide(Canvas *canvas, const Frame *frame, const Ticks *ticks) {
    double taken_to = -INFINITY;
    for (int i = 0; i < ticks->count; i++) {
        Tick tick = ticks->items[i];
        if (!tick.label)
            continue;
        double reach = lettering_width(canvas, TICK_SIZE, tick.label) / 2 + 3;
        if (tick_x(frame, tick) - reach < taken_to)
            return true;
        taken_to = tick_x(frame, tick) + reach;
    }
    return false;
}

static Ticks x_ticks(Canvas *canvas, const Frame *frame) {
    for (int most = (int)fmax((frame->box.right - frame->box.left) / X_TICK_SPACING, 5);; most--) {
        Ticks ticks = scale_ticks(&canvas->arena, &frame->x, most, false);
        if (most == 1 || !labels_collide(canvas, frame, &ticks))
            return ticks;
    }
}

static Ticks y_ticks(Canvas *canvas, const Frame *frame) {
    int most = (int)fmax((frame->box.bottom - frame->box.top) / Y_TICK_SPACING, 5);
    return scale_ticks(&canvas->arena, &frame->y, most, frame->whole_y);
}

static void add_x_lines(Canvas *canvas, const Frame *frame) {
    Box box = frame->box;
    Ticks across = x_ticks(canvas, frame);
    for (int i = 0; i < across.count; i++) {
        double x = tick_x(frame, across.items[i]);
        if (across.items[i].label)
            canvas_line(canvas, x, box.top, x, box.bottom);
    }
}

void frame_x_grid(Canvas *canvas, const Frame *frame) {
    add_x_lines(canvas, frame);
    canvas_stroke(canvas, GRID_GREY, 0.5);
}

void frame_grid(Canvas *canvas, const Frame *frame) {
    Box box = frame->box;
    Ticks up = y_ticks(canvas, frame);
    add_x_lines(canvas, frame);
    for (int i = 0; i < up.count; i++) {
        double y = tick_y(frame, up.items[i]);
        if (up.items[i].label)
            canvas_line(canvas, box.left, y, box.right, y);
    }
    canvas_stroke(canvas, GRID_GREY, 0.5);
}

void frame_outline(Canvas *canvas, const Frame *frame) {
    canvas_box(canvas, frame->box);
    canvas_stroke(canvas, BLACK, 0.8);
}

void frame_x_ticks(Canvas *canvas, const Frame *frame, bool labelled) {
    Ticks ticks = x_ticks(canvas, frame);
    for (int i = 0; i < ticks.count; i++) {
        Tick tick = ticks.items[i];
        double x = tick_x(frame, tick), y = frame->box.bottom;
        canvas_line(canvas, x, y, x, y + tick_length(tick));
        canvas_stroke(canvas, BLACK, 0.6);
        if (labelled && tick.label)
            lettering_draw(canvas, x, y + 7, (Lettering){.size = TICK_SIZE, .along = 0.5},
                           tick.label);
    }
}

void frame_y_ticks(Canvas *canvas, const Frame *frame, bool labelled) {
    const Lettering style = {.size = TICK_SIZE, .along = 1, .down = 0.5};
    Ticks ticks = y_ticks(canvas, frame);
    for (int i = 0; i < ticks.count; i++) {
        Tick tick = ticks.items[i];
        double x = frame->box.left, y = tick_y(frame, tick);
        canvas_line(canvas, x, y, x - tick_length(tick), y);
        canvas_stroke(canvas, BLACK, 0.6);
        if (labelled && tick.label)
            lettering_draw(canvas, x - 6, y, style, tick.label);
    }
}

void frame_labels(Canvas *canvas, Box area, const char *x_label, const char *y_label) {
    const Lettering below = {.size = LABEL_SIZE, .along = 0.5};
    const Lettering beside = {.size = LABEL_SIZE, .along = 0.5, .down = 1, .turned = true};
    lettering_paragraph(canvas, (area.left + area.right) / 2, canvas->ink.bottom + LABEL_GAP, below,
                        x_label, area.right - area.left, 3);
    lettering_paragraph(canvas, canvas->ink.left - LABEL_GAP - 2, (area.top + area.bottom) / 2,
                        beside, y_label, area.bottom - area.top, 3);
}
