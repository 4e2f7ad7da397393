/* The leading factors' indices and intervals, as the sample doubles. */
#include "plot/caption.h"
#include "plot/legend.h"
#include "plot/panels.h"
#include "plot/sample_view.h"

/* The first intervals are so wide that they would flatten the rest. */
enum { SCALED_ENTRIES = 5 };

typedef struct {
    const SampleView *view;
    int factors;
} Record;

static double entry_of(const SampleView *view, int kind, int bound, int entry, int factor) {
    return view->indices.numbers[kind][bound][entry * view->design->factor_count + factor];
}

static Scale value_scale(const Record *record) {
    const SampleView *view = record->view;
    int length = record_length(view->design);
    double low = 0, high = 0;
    for (int kind = 0; kind < view->figure.field.layers; kind++)
        for (int entry = length > SCALED_ENTRIES ? length - SCALED_ENTRIES : 0; entry < length;
             entry++)
            for (int i = 0; i < record->factors * BOUNDS; i++) {
                double value = entry_of(view, kind, i % BOUNDS, entry, view->order[i / BOUNDS]);
                range_include(&low, &high, isfinite(value) ? value : 0);
            }
    return scale_padded(scale_make(low, high, false), 0.12);
}

/* Forwards, or backwards for the upper edge of a band. */
static void trace(Canvas *canvas, const SampleView *view, const Frame *frame, int kind, int bound,
                  int factor) {
    int length = record_length(view->design);
    for (int i = 0; i < length; i++) {
        int entry = bound == HIGH ? length - 1 - i : i;
        double value = entry_of(view, kind, bound, entry, factor);
        double share = fmin(fmax(scale_fraction(&frame->y, value), -10), 10);
        if (!isnan(value))
            cairo_line_to(canvas->cairo,
                          frame_value_x(frame, (double)record_samples(view->design, entry)),
                          frame_y(frame, share));
    }
}

static void draw_factor(Canvas *canvas, const SampleView *view, const Frame *frame, int kind,
                        int rank) {
    Colour colour = colour_of_curve(rank);
    trace(canvas, view, frame, kind, LOW, view->order[rank]);
    trace(canvas, view, frame, kind, HIGH, view->order[rank]);
    cairo_set_source_rgba(canvas->cairo, colour_channel(colour, 0) / 255.0,
                          colour_channel(colour, 1) / 255.0, colour_channel(colour, 2) / 255.0,
                          0.18);
    cairo_fill(canvas->cairo);
    trace(canvas, view, frame, kind, ESTIMATE, view->order[rank]);
    canvas_stroke(canvas, colour, 1.3);
}

static void draw_panel(Canvas *canvas, const Record *record, int kind) {
    const SampleView *view = record->view;
    Frame frame = {.box = panel_box(view->figure.field.layers, kind),
                   .x = scale_make((double)record_samples(view->design, 0),
                                   (double)view->design->samples, true),
                   .y = value_scale(record)};
    frame_grid(canvas, &frame);
    cairo_save(canvas->cairo);
    canvas_box(canvas, frame.box);
    cairo_clip(canvas->cairo);
    for (int rank = record->factors - 1; rank >= 0; rank--)
        draw_factor(canvas, view, &frame, kind, rank);
    cairo_restore(canvas->cairo);
    panel_frame(canvas, &view->figure, &frame, kind, true);
}

static void draw_record(Canvas *canvas, const void *subject) {
    const Record *record = subject;
    const SampleView *view = record->view;
    Box area = panels_area(view->figure.field.layers);
    Key key = {0};
    for (int kind = 0; kind < view->figure.field.layers; kind++)
        draw_panel(canvas, record, kind);
    for (int rank = 0; rank < record->factors; rank++)
        PUSH(&canvas->arena, key,
             (KeyEntry){colour_of_curve(rank), view->design->factors[view->order[rank]].name});
    frame_labels(canvas, area, "samples", arena_format(&canvas->arena, "index of %s", view->name));
    legend_draw_key(canvas, &key, "", area);
    caption_draw(canvas, &view->figure, area);
}

bool convergence_render(SampleView *view, const char *path, Error *error) {
    if (record_length(view->design) < 2)
        return FAIL_INPUT(error, "the study has too few samples for a record of their doubling");
    const char *names[] = {index_kind(view->design, 0)->name, index_kind(view->design, 1)->name};
    view->figure.layer_names = names;
    view->figure.field.layers = names[1] ? 2 : 1;
    PUSH(view->arena, view->figure.notes, "Bands are 95% intervals.");
    const Record record = {view, shown_factors(view, CURVE_COLOURS)};
    bool drawn = canvas_render(path, draw_record, &record, error);
    view->figure.layer_names = NULL;
    return drawn;
}
