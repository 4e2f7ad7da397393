#include "plot/thinned.h"

enum { MOST_READ = 1 << 20 };

static const double log_ratio = 1e3;

Span finite_span(const double *values, size_t count) {
    Span span = {INFINITY, -INFINITY};
    for (size_t i = 0; i < count; i++)
        if (isfinite(values[i]))
            range_include(&span.low, &span.high, values[i]);
    return span;
}

/* Logarithmic if a linear one would crowd most values into its lowest twentieth. */
static Scale scale_for(const double *values, size_t count) {
    Span span = finite_span(values, count);
    size_t crowded = 0, apart = 0;
    for (size_t i = 0; i < count; i++) {
        crowded += values[i] < span.high / 20;
        apart += values[i] >= span.high / 20;
    }
    return scale_make(span.low, span.high,
                      span.low > 0 && span.high > log_ratio * span.low && crowded > 3 * apart);
}

static void choose_points(const SampleView *view, size_t most, Thinned *thinned) {
    const Design *design = view->design;
    size_t points = design_points(design);
    thinned->step = design->kind == DESIGN_SOBOL ? sample_points(design)
                    : is_study(design)           ? 1
                                                 : (points - 1) / most + 1;
    points = is_study(design) && points > MOST_READ ? MOST_READ : points;
    thinned->count = block_length(0, (points - 1) / thinned->step + 1, most);
}

/* How many of the thinned points to read at a time. */
static size_t batch_of(const SampleView *view, const Thinned *thinned) {
    return block_points(view->output, 1) / thinned->step + 1;
}

static size_t batch_span(const Thinned *thinned, size_t first, size_t batch) {
    return (block_length(first, thinned->count, batch) - 1) * thinned->step + 1;
}

bool thinned_read(SampleView *view, size_t most, Thinned *thinned, Error *error) {
    choose_points(view, most, thinned);
    size_t step = thinned->step, batch = batch_of(view, thinned);
    OutputBlock block = block_new(view->arena, view->output, batch_span(thinned, 0, batch));
    const double *stored =
        block.parts[view->output->is_complex ? PART_LOG_ABS : PART_RE] + view->element;
    thinned->values = NEW(view->arena, double, thinned->count);
    for (size_t i = 0; i < thinned->count; i++) {
        size_t place = i % batch * step;
        if (place == 0 && !reader_get(view->reader, view->output_index, i * step,
                                      batch_span(thinned, i, batch), &block, error))
            return false;
        thinned->values[i] = block.status[place] == STATUS_OK
                                 ? stored[place * (size_t)output_elements(view->output)]
                                 : NAN;
        view->figure.field.statuses[block.status[place]]++;
    }
    thinned->scale = scale_for(thinned->values, thinned->count);
    if (thinned->count < design_points(view->design))
        PUSH(view->arena, view->figure.notes,
             arena_format(view->arena, "Drawn from %zu of the %zu points.", thinned->count,
                          design_points(view->design)));
    return true;
}

bool thinned_factor(const SampleView *view, const Thinned *thinned, int factor, double *values,
                    Error *error) {
    size_t step = thinned->step, batch = batch_of(view, thinned);
    double *stored = NEW(view->arena, double, batch_span(thinned, 0, batch));
    for (size_t i = 0; i < thinned->count; i++) {
        size_t place = i % batch * step;
        if (place == 0 && !reader_get_factor(view->reader, factor, i * step,
                                             batch_span(thinned, i, batch), stored, error))
            return false;
        values[i] = stored[place];
    }
    return true;
}
