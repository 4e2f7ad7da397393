/* How an output is spread over draws. */
#include "plot/caption.h"
#include "plot/guides.h"
#include "plot/thinned.h"
#include "store/spread.h"

enum { WIDTH = 360, HEIGHT = 220 }; /* in points */
enum { MOST_POINTS = 1 << 20, MOST_BINS = 80 };

typedef struct {
    const SampleView *view;
    Spread spread;
    Scale scale;
    int bins;
    double percents[MOST_BINS], highest;
} Histogram;

static void fill_bins(Histogram *histogram, const Thinned *thinned) {
    double count = (double)histogram->view->figure.field.statuses[STATUS_OK];
    Span span = finite_span(thinned->values, thinned->count);
    bool by_count = histogram->view->output->is_count && span.low <= span.high &&
                    span.high - span.low < MOST_BINS;
    histogram->scale =
        by_count ? scale_make(span.low - 0.5, span.high + 0.5, false) : thinned->scale;
    histogram->bins = by_count ? (int)(span.high - span.low) + 1
                               : (int)fmin(fmax(2.5 * cbrt(count), 5), MOST_BINS);
    for (size_t i = 0; i < thinned->count; i++) {
        if (!isfinite(thinned->values[i]))
            continue;
        double *percent = &histogram->percents[pixel_at(
            scale_fraction(&histogram->scale, thinned->values[i]), histogram->bins)];
        *percent += 100 / count;
        histogram->highest = fmax(histogram->highest, *percent);
    }
}

static void draw_histogram(Canvas *canvas, const void *subject) {
    const Histogram *histogram = subject;
    const Frame frame = {.box = {0, 0, WIDTH, HEIGHT},
                         .x = scale_padded(histogram->scale, 0.03),
                         .y = scale_make(0, fmax(1.06 * histogram->highest, 1), false)};
    frame_grid(canvas, &frame);
    for (int bin = 0; bin < histogram->bins; bin++) {
        double left = scale_value(&histogram->scale, (double)bin / histogram->bins),
               right = scale_value(&histogram->scale, (bin + 1.0) / histogram->bins);
        canvas_fill(canvas,
                    (Box){frame_value_x(&frame, left) + 0.2,
                          frame_value_y(&frame, histogram->percents[bin]),
                          frame_value_x(&frame, right) - 0.2, HEIGHT},
                    colour_of_curve(0));
    }
    for (int i = 0; i < histogram->spread.level_count; i++) {
        double level = histogram->spread.levels[i], x = frame_value_x(&frame, level);
        if (level > frame.x.low && level < frame.x.high)
            guides_draw_dashed(canvas, x, 0, x, HEIGHT);
    }
    frame_outline(canvas, &frame);
    frame_x_ticks(canvas, &frame, true);
    frame_y_ticks(canvas, &frame, true);
    frame_labels(canvas, frame.box, sample_value_label(histogram->view), "points (%)");
    caption_draw(canvas, &histogram->view->figure, frame.box);
}

static const char *spread_note(Arena *arena, const Spread *spread) {
    Text note = {0};
    text_add(&note, "Median %s; 95%% lie between %s and %s",
             number_label(arena, spread->quantiles[QUANTILES / 2], 4),
             number_label(arena, spread->quantiles[0], 4),
             number_label(arena, spread->quantiles[QUANTILES - 1], 4));
    for (int i = 0; i < spread->level_count; i++)
        text_add(&note, "; %.4g%% are above %s",
                 100 * (double)spread->above[i] / (double)spread->count,
                 number_label(arena, spread->levels[i], 8));
    text_add(&note, ".");
    return text_finish(&note, arena);
}

bool histogram_render(SampleView *view, const char *path, Error *error) {
    Histogram histogram = {.view = view};
    Thinned thinned;
    if (!spread_read(view->reader, view->output_index, view->element, &histogram.spread, error) ||
        !thinned_read(view, MOST_POINTS, &thinned, error))
        return false;
    fill_bins(&histogram, &thinned);
    if (histogram.spread.count)
        PUSH(view->arena, view->figure.notes, spread_note(view->arena, &histogram.spread));
    return canvas_render(path, draw_histogram, &histogram, error);
}
