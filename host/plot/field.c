#include "plot/field.h"

enum { HISTOGRAM_BINS = 16, HISTOGRAM_SAMPLES = 20000 };

static const Span no_span = {INFINITY, -INFINITY};

Mark mark_of_status(Status status) {
    return status == STATUS_OK          ? MARK_NONE
           : status == STATUS_UNDEFINED ? MARK_UNDEFINED
                                        : MARK_FAILED;
}

/* None of these is in a colour map. */
Colour mark_colour(Mark mark) {
    static const Colour colours[MARK_KINDS] = {WHITE, 0x00E5FF, 0x000000, 0x999999, 0xFF00E0};
    return colours[mark];
}

Field field_make(Arena *arena, const Axis *x, int width, const Axis *y, int height, int layers) {
    static const Axis single_row = {.count = 1};
    Field field = {.x = track_make(arena, x, width),
                   .y = y ? track_make(arena, y, height) : track_make(arena, &single_row, 1),
                   .layers = layers,
                   .whole = no_span};
    size_t size = field_size(&field);
    field.spans = NEW(arena, Span, size);
    field.marks = NEW(arena, uint8_t, size);
    for (size_t i = 0; i < size; i++)
        field.spans[i] = no_span;
    return field;
}

void field_add(Field *field, size_t cell, double value, Status status) {
    if (status == STATUS_OK && isnan(value))
        status = STATUS_UNDEFINED;
    field->statuses[status]++;
    if (status == STATUS_OK && isfinite(value)) {
        range_include(&field->spans[cell].low, &field->spans[cell].high, value);
        range_include(&field->whole.low, &field->whole.high, value);
        return;
    }
    Mark mark = mark_of_status(status);
    if (status == STATUS_OK) {
        mark = value > 0 ? MARK_ABOVE : MARK_BELOW;
        ++*(value > 0 ? &field->above : &field->below);
    }
    if (mark > field->marks[cell])
        field->marks[cell] = (uint8_t)mark;
}

/* The entropy of the values' histogram, up to terms that are the same for both scales. */
static double spread(const Field *field, bool logarithmic) {
    Scale scale = scale_make(field->whole.low, field->whole.high, logarithmic);
    size_t size = field_size(field), samples = size < HISTOGRAM_SAMPLES ? size : HISTOGRAM_SAMPLES;
    double counts[HISTOGRAM_BINS] = {0}, entropy = 0;
    for (size_t i = 0; i < samples; i++) {
        double value = field_value(field, i * size / samples);
        if (!isnan(value))
            counts[pixel_at(scale_fraction(&scale, value), HISTOGRAM_BINS)]++;
    }
    for (int bin = 0; bin < HISTOGRAM_BINS; bin++)
        entropy -= counts[bin] > 0 ? counts[bin] * log(counts[bin]) : 0;
    return entropy;
}

bool field_suits_log_scale(const Field *field, double ratio) {
    return !field->is_count && field->whole.low > 0 &&
           field->whole.high >= ratio * field->whole.low &&
           spread(field, true) > spread(field, false);
}
