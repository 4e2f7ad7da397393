#include "plot/series.h"

#include "plot/curves.h"

static void add_curves(Field *field, const Series *series) {
    for (size_t i = 0; i < series->count; i++) {
        int column = track_cell(&field->x, i);
        for (int curve = 0; column >= 0 && curve < series->curve_count; curve++)
            if (!isnan(series->y[curve][i]))
                field_add(field, field_index(field, curve, 0, column), series->y[curve][i],
                          STATUS_OK);
    }
}

bool plot_series(const Series *series, const char *path, Error *error) {
    Arena arena = {0};
    Axis dates = {.count = series->count, .values = series->x};
    Figure figure = {.field = field_make(&arena, &dates, CURVE_CELLS, NULL, 1, series->curve_count),
                     .title = series->title ? series->title : "",
                     .subtitle = "",
                     .x_label = series->x_label ? series->x_label : "",
                     .value_label = "",
                     .layer_names = series->names};
    add_curves(&figure.field, series);
    figure.scale = scale_make(figure.field.whole.low, figure.field.whole.high, false);
    bool drawn = curves_render(&figure, path, error);
    arena_free(&arena);
    return drawn;
}
