#include "plot/field.h"

enum { HISTOGRAM_BINS = 16, HISTOGRAM_SAMPLES = 20000 };

/* Shares of the greatest value, and of the cells. */
static const double deep_trough = 0.01, least_deep_share = 0.02;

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

void field_use_classes(Field *field, Arena *arena) {
    field->leads = NEW(arena, size_t, field_size(field));
    field->tallies = NEW(arena, Tally, TALLIES);
    for (int i = 0; i < TALLIES; i++)
        field->tallies[i].values = no_span;
}

/* Boyer and Moore's majority vote, which needs no list of the cell's points. */
static void vote(Field *field, size_t cell, Span choice) {
    if (!field->leads[cell])
        field->spans[cell] = choice;
    if (field->spans[cell].low == choice.low)
        field->leads[cell]++;
    else
        field->leads[cell]--;
}

static void add_finite(Field *field, size_t cell, double value) {
    range_include(&field->whole.low, &field->whole.high, value);
    if (!field->tallies) {
        range_include(&field->spans[cell].low, &field->spans[cell].high, value);
        return;
    }
    Tally *tally = &field->tallies[tally_index(value)];
    range_include(&tally->values.low, &tally->values.high, value);
    tally->points++;
    vote(field, cell, (Span){value, value});
}

static Mark mark_of_value(double value) {
    if (isfinite(value))
        return MARK_NONE;
    return isnan(value) ? MARK_UNDEFINED : value > 0 ? MARK_ABOVE : MARK_BELOW;
}

void field_add(Field *field, size_t cell, double value, Status status) {
    if (status == STATUS_OK && isnan(value))
        status = STATUS_UNDEFINED;
    Mark mark = status == STATUS_OK ? mark_of_value(value) : mark_of_status(status);
    field->statuses[status]++;
    field->above += mark == MARK_ABOVE;
    field->below += mark == MARK_BELOW;
    if (!mark)
        add_finite(field, cell, value);
    else if (mark == MARK_UNDEFINED && field->tallies)
        vote(field, cell, no_span);
    else if (mark > field->marks[cell])
        field->marks[cell] = (uint8_t)mark;
}

void field_add_all(Field *field, size_t cell, const double *values, size_t count, Status status) {
    bool counted[MARK_KINDS] = {false};
    for (size_t i = 0; i < (status == STATUS_OK ? count : 1); i++) {
        Mark mark = mark_of_value(values[i]);
        if (!mark && counted[mark])
            add_finite(field, cell, values[i]);
        else if (!counted[mark])
            field_add(field, cell, values[i], status);
        counted[mark] = true;
    }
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

static bool spans_ratio(const Field *field, double ratio) {
    return !field->is_count && field->whole.low > 0 &&
           field->whole.high >= ratio * field->whole.low;
}

bool field_suits_log_scale(const Field *field, double ratio) {
    return spans_ratio(field, ratio) && spread(field, true) > spread(field, false);
}

bool field_troughs_suit_log_scale(const Field *field, double ratio) {
    double filled = 0, deep = 0;
    for (size_t i = 0; i < field_size(field); i++) {
        filled += field->spans[i].low <= field->spans[i].high;
        deep += field->spans[i].low < deep_trough * field->whole.high;
    }
    return spans_ratio(field, ratio) && deep >= least_deep_share * filled;
}
