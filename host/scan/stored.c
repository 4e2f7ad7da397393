#include "scan/stored.h"

enum { PLACE_NUMBERS = 1 << 18 };

static const Axis *point_numbers(Arena *arena, const Share *share) {
    Axis *axis = NEW(arena, Axis, 1);
    size_t count = share_points(share);
    *axis = (Axis){POINT_SCALE,
                   "",
                   "",
                   count,
                   .from = (double)share_point(share, 0),
                   .to = (double)share_point(share, count - 1),
                   .share = *share};
    return axis;
}

static Design design_of_shard(Arena *arena, const Job *job) {
    const Scan *scan = job->scan;
    Design design = {DESIGN_POINTS, scan->sampling.design.factors, scan_varied_count(scan),
                     .samples = share_points(&job->share)};
    if (scan->axes.count)
        design.factors = NEW(arena, Factor, scan->axes.count);
    for (int a = 0; a < scan->axes.count; a++) {
        const Axis *axis = &scan->axes.items[a];
        design.factors[a] = (Factor){axis->name, axis->unit, axis->about, "", axis->logarithmic};
    }
    return design;
}

Layout job_layout(Job *job) {
    const Scan *scan = job->scan;
    Arena *arena = &job->model->graph.arena;
    const Design design = scan->shards ? design_of_shard(arena, job) : scan->sampling.design;
    Layout layout = {.axes = design.kind ? point_numbers(arena, &job->share) : scan->axes.items,
                     .axis_count = design.kind ? 1 : scan->axes.count,
                     .outputs = job->outputs.items,
                     .output_count = job->outputs.count,
                     .title = scan->title,
                     .model_name = job->model->name,
                     .model_text = scan->model_source->text,
                     .tables = scan->model_source->attachments->files.items,
                     .table_count = scan->model_source->attachments->files.count,
                     .scan_text = scan_as_text(scan, job->model->name, &job->requests, arena),
                     .device = "",
                     .precision = scan->is_single ? "single" : "double",
                     .tolerance = scan_tolerance(scan),
                     .contours = scan->contours.items,
                     .contour_count = scan->contours.count,
                     .design = design,
                     .share = job->share};
    if (scan->shards) {
        Origin origin = job_origin(job, &layout);
        layout.share.fingerprint = origin_fingerprint(&origin);
    }
    return layout;
}

Origin job_origin(const Job *job, const Layout *layout) {
    const Sampling *sampling = &job->scan->sampling;
    Origin origin = origin_of(layout);
    if (sampling->design.kind == DESIGN_POINTS) {
        origin.columns = sampling->columns;
        origin.column_count = sampling->design.factor_count;
        origin.rows = sampling->design.samples;
    }
    return origin;
}

const char *device_credits(Arena *arena, const NameList *devices) {
    Text text = {0};
    for (int i = 0; i < devices->count; i++)
        text_add(&text, "%s%s", i ? " + " : "", devices->items[i]);
    return text_finish(&text, arena);
}

Places places_new(Arena *arena, const Job *job, const Layout *layout) {
    int factors = layout->design.factor_count;
    size_t capacity =
        factors ? block_length(0, layout_points(layout), PLACE_NUMBERS / (size_t)factors) : 0;
    Places places = {
        job, capacity, NEW(arena, size_t, capacity), NEW(arena, double *, factors), {0}};
    for (int f = 0; f < factors; f++)
        places.columns[f] = NEW(arena, double, capacity);
    return places;
}

void places_fill(Places *places, Stretch points) {
    if (places->filled.first == points.first && places->filled.count == points.count)
        return;
    for (size_t i = 0; i < points.count; i++)
        places->points[i] = share_point(&places->job->share, points.first + i);
    job_coordinates(places->job, places->points, points.count, places->columns);
    places->filled = points;
}
