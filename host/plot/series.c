#include "plot/series.h"

#include "plot/curves.h"
#include "plot/thinned.h"

#include <stdlib.h>

enum { MOST_PANELS = 6 };

/* A curve is too flat to read if the highest peak is this many times its mean. */
static const double dwarfing_ratio = 10;
static const double like_peak_ratio = 5;

/* A panel of its own would blow up the errors of a state that is constant. */
static const double least_relative_swing = 1e-7;

static double peak_of(const Series *series, int curve) {
    Span span = finite_span(series->y[curve], series->count);
    return span.low <= span.high ? fmax(-span.low, span.high) : 0;
}

static double mean_size(const Series *series, int curve) {
    double mean = 0, count = 0;
    for (size_t i = 0; i < series->count; i++)
        if (isfinite(series->y[curve][i]))
            mean += (fabs(series->y[curve][i]) - mean) / ++count;
    return mean;
}

/* By the mean, since one early epidemic would hide that the later ones are flat. */
static bool has_dwarfed_curve(const Series *series) {
    double highest = 0, least = INFINITY;
    for (int i = 0; i < series->curve_count; i++) {
        double mean = mean_size(series, i);
        highest = fmax(highest, peak_of(series, i));
        least = mean > 0 ? fmin(least, mean) : least;
    }
    return highest > dwarfing_ratio * least;
}

/* Each panel takes the largest curve that is left, and all within `ratio` of it. Curves that are
 * zero throughout are as readable in the first as anywhere. */
static int group_by_size(const double *sizes, int count, double ratio, int *panels) {
    double ceiling = INFINITY;
    for (int panel = 0;; panel++) {
        double largest = 0;
        for (int i = 0; i < count; i++)
            if (sizes[i] < ceiling) {
                largest = fmax(largest, sizes[i]);
                panels[i] = sizes[i] > 0 ? panel : 0;
            }
        if (largest == 0)
            return panel ? panel : 1;
        ceiling = largest / ratio;
    }
}

static int share_panels(const Series *series, int *panels) {
    int curves = series->curve_count;
    double *peaks = allocate((size_t)curves, sizeof *peaks), ratio = like_peak_ratio;
    for (int i = 0; i < curves; i++)
        peaks[i] = peak_of(series, i);
    int count = group_by_size(peaks, curves, ratio, panels);
    while (count > MOST_PANELS) {
        ratio *= 2;
        count = group_by_size(peaks, curves, ratio, panels);
    }
    free(peaks);
    return count;
}

int series_panels(const Series *series, int *panels) {
    bool parted = has_dwarfed_curve(series);
    if (parted && series->curve_count > MOST_PANELS)
        return share_panels(series, panels);
    /* States of like size may still count different things, so they part while there is room. */
    for (int i = 0; i < series->curve_count; i++)
        panels[i] = parted ? i : 0;
    return parted ? series->curve_count : 1;
}

static void add_curve(Field *field, int layer, const double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        int column = track_cell(&field->x, i);
        if (column >= 0 && !isnan(values[i]))
            field_add(field, field_index(field, layer, 0, column), values[i], STATUS_OK);
    }
}

static Scale scale_of(Span span) {
    bool is_constant =
        span.low <= span.high && span.high - span.low < least_relative_swing * fabs(span.high);
    return scale_make(is_constant ? span.high : span.low, span.high, false);
}

static Figure panel_figure(Arena *arena, const Series *series, const Axis *dates, const int *panels,
                           int panel) {
    NameList names = {0};
    for (int i = 0; i < series->curve_count; i++)
        if (panels[i] == panel)
            PUSH(arena, names, series->names[i]);
    Figure figure = {.field = field_make(arena, dates, CURVE_CELLS, NULL, 1, names.count),
                     .title = series->title ? series->title : "",
                     .subtitle = "",
                     .x_label = series->x_label ? series->x_label : "",
                     .value_label = "",
                     .layer_names = names.items};
    for (int i = 0, layer = 0; i < series->curve_count; i++)
        if (panels[i] == panel)
            add_curve(&figure.field, layer++, series->y[i], series->count);
    figure.scale = scale_of(figure.field.whole);
    return figure;
}

bool plot_series(const Series *series, const char *path, Error *error) {
    Arena arena = {0};
    Axis dates = {.count = series->count, .values = series->x};
    int *panels = NEW(&arena, int, series->curve_count), count = series_panels(series, panels);
    Figure *figures = NEW(&arena, Figure, count);
    for (int panel = 0; panel < count; panel++)
        figures[panel] = panel_figure(&arena, series, &dates, panels, panel);
    bool drawn = count == 1 ? curves_render(figures, path, error)
                            : curves_render_stack(figures, count, path, error);
    arena_free(&arena);
    return drawn;
}
