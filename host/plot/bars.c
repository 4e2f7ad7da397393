#include "plot/bars.h"

#include "plot/caption.h"
#include "plot/frame.h"
#include "plot/legend.h"
#include "plot/lettering.h"

/* In points. */
enum { WIDTH = 320, BAR = 8, ROW_GAP = 7, CHART_GAP = 18, NAME_WIDTH = 130 };

typedef struct {
    const Figure *figure;
    const Bars *charts;
    int count;
} Page;

static Scale scale_of(const Bars *bars) {
    double low = 0, high = 0;
    for (int r = 0; r < bars->rows.count; r++)
        for (int kind = 0; kind < bars->kinds; kind++)
            for (int bound = 0; bound < BOUNDS; bound++)
                if (isfinite(bars->rows.items[r].values[kind][bound]))
                    range_include(&low, &high, bars->rows.items[r].values[kind][bound]);
    return scale_padded(scale_make(low, high, false), 0.04);
}

static void draw_bar(Canvas *canvas, const Frame *frame, double top, const double *values,
                     Colour colour) {
    double zero = frame_value_x(frame, 0), end = frame_value_x(frame, values[ESTIMATE]);
    canvas_fill(canvas, (Box){fmin(zero, end), top, fmax(zero, end), top + BAR}, colour);
    if (isnan(values[LOW]))
        return;
    double low = frame_value_x(frame, values[LOW]), high = frame_value_x(frame, values[HIGH]);
    double middle = top + BAR / 2.0;
    canvas_line(canvas, low, middle, high, middle);
    canvas_line(canvas, low, middle - 2, low, middle + 2);
    canvas_line(canvas, high, middle - 2, high, middle + 2);
    canvas_stroke(canvas, BLACK, 0.7);
}

static void draw_row(Canvas *canvas, const Frame *frame, const Bars *bars, int index) {
    const BarRow *row = &bars->rows.items[index];
    double depth = bars->kinds * BAR, top = frame->box.top + ROW_GAP + index * (depth + ROW_GAP);
    lettering_paragraph(canvas, frame->box.left - 6, top + depth / 2,
                        (Lettering){.size = TICK_SIZE, .along = 1, .down = 0.5}, row->name,
                        NAME_WIDTH, 1);
    if (isnan(row->values[0][ESTIMATE])) {
        double zero = frame_value_x(frame, 0);
        bool is_left = zero > frame_x(frame, 0.5);
        lettering_draw(
            canvas, zero + (is_left ? -4 : 4), top + depth / 2,
            (Lettering){.size = NOTE_SIZE, .along = is_left, .down = 0.5, .colour = NOTE_GREY},
            row->absence);
        return;
    }
    for (int kind = 0; kind < bars->kinds; kind++)
        draw_bar(canvas, frame, top + kind * BAR, row->values[kind],
                 colour_of_curve(bars->kinds > 1 ? kind : row->values[0][ESTIMATE] < 0));
}

static void draw_chart(Canvas *canvas, const Bars *bars, double top) {
    double depth = ROW_GAP + bars->rows.count * (bars->kinds * BAR + ROW_GAP);
    Frame frame = {.box = {0, top, WIDTH, top + depth}, .x = scale_of(bars)};
    frame_x_grid(canvas, &frame);
    for (int r = 0; r < bars->rows.count; r++)
        draw_row(canvas, &frame, bars, r);
    canvas_line(canvas, frame_value_x(&frame, 0), top, frame_value_x(&frame, 0), top + depth);
    canvas_stroke(canvas, BLACK, 0.6);
    frame_outline(canvas, &frame);
    frame_x_ticks(canvas, &frame, true);
    frame_labels(canvas, frame.box, bars->label, "");
    Key key = {0};
    for (int kind = 0; bars->kinds > 1 && kind < bars->kinds; kind++)
        PUSH(&canvas->arena, key, (KeyEntry){colour_of_curve(kind), bars->names[kind]});
    legend_draw_key(canvas, &key, "", frame.box);
}

static void draw_page(Canvas *canvas, const void *subject) {
    const Page *page = subject;
    for (int i = 0; i < page->count; i++)
        draw_chart(canvas, &page->charts[i], i ? canvas->ink.bottom + CHART_GAP : 0);
    canvas_claim(canvas, (Box){0, 0, WIDTH, 0});
    caption_draw(canvas, page->figure, (Box){0, 0, WIDTH, canvas->ink.bottom});
}

bool bars_render(const Figure *figure, const Bars *charts, int count, const char *path,
                 Error *error) {
    return canvas_render(path, draw_page, &(Page){figure, charts, count}, error);
}
