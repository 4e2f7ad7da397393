#include "plot/plot.h"

#include "base/file.h"
#include "plot/curves.h"
#include "plot/diagram.h"
#include "plot/map.h"
#include "plot/overlay.h"
#include "plot/sample_view.h"
#include "plot/series.h"
#include "store/spread.h"
#include "store/stream.h"

static bool draw_view(Arena *arena, Reader *reader, const View *view, const char *path,
                      Error *error) {
    if (view->is_diagram)
        return diagram_render(arena, reader, view, path, error);
    Figure figure;
    if (view->y_axis == NO_AXIS)
        return figure_read(&figure, arena, reader, view, CURVE_CELLS, 1, error) &&
               curves_render(&figure, path, error);
    int width = 0, height = 0;
    map_resolution(view->layer_count, &width, &height);
    return figure_read(&figure, arena, reader, view, width, height, error) &&
           overlays_read(&figure, arena, reader, view, width, height, error) &&
           map_render(&figure, arena, path, error);
}

bool plot_output(Reader *reader, const char *output, const char *path, const char *const *options,
                 Error *error) {
    if (reader_layout(reader)->design.kind)
        return plot_samples(reader, output, path, options, error);
    Arena arena = {0};
    View view;
    bool drawn = view_choose(&view, &arena, reader_layout(reader), output, options, true, error) &&
                 picture_check_path(path, error) && draw_view(&arena, reader, &view, path, error);
    arena_free(&arena);
    return drawn;
}

static bool announce(FILE *report, const char *path, Error *error) {
    Text line = {0};
    text_add(&line, "picture: %s\n", path);
    return stream_send(report, &line, "the report", error);
}

static bool plot_and_announce(Reader *reader, const char *output, const char *path,
                              const char *const *options, FILE *report, Error *error) {
    return plot_output(reader, output, path, options, error) &&
           (!report || announce(report, path, error));
}

bool plot_all(Reader *reader, const char *result, FILE *report, Error *error) {
    const Layout *layout = reader_layout(reader);
    Arena arena = {0};
    const char *stem = path_beside(&arena, result, path_stem(&arena, result));
    bool drawn = true;
    for (int i = 0;
         drawn && has_axis_to_draw(layout) && !layout->share.count && i < layout->output_count;
         i++) {
        static const char *const against_factors[] = {"show", "factors", NULL};
        const Output *output = &layout->outputs[i];
        const char *start = arena_format(&arena, "%s_%s", stem, output->name);
        drawn = plot_and_announce(reader, output->name, arena_format(&arena, "%s.png", start), NULL,
                                  report, error);
        if (drawn && (has_indices(&layout->design, output) || has_spread(layout, output)))
            drawn = plot_and_announce(reader, output->name,
                                      arena_format(&arena, "%s-factors.png", start),
                                      against_factors, report, error);
    }
    arena_free(&arena);
    return drawn;
}
