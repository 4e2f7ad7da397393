/* Values reduced to what a picture can show: layers (curves or panels) of rows of cells. */
#pragma once

#include "plot/colour.h"
#include "plot/track.h"

#include <math.h>

/* What a cell shows in place of a value. Where points share a cell, the later kind wins. */
typedef enum { MARK_NONE, MARK_BELOW, MARK_ABOVE, MARK_UNDEFINED, MARK_FAILED, MARK_KINDS } Mark;

Mark mark_of_status(Status status);
Colour mark_colour(Mark mark);

typedef struct {
    double low, high; /* of finite values; low > high if there are none */
} Span;

typedef struct {
    Track x, y; /* a curve has one row */
    int layers;
    Span *spans;
    uint8_t *marks;
    Span whole;
    size_t statuses[STATUS_COUNT], below, above; /* counts of points; the last two are infinite */
    bool is_count;
} Field;

/* `y` is null for curves. */
Field field_make(Arena *arena, const Axis *x, int width, const Axis *y, int height, int layers);

/* Rows run fastest, as the later axis does in the file. */
static inline size_t field_index(const Field *field, int layer, int row, int column) {
    return ((size_t)layer * (size_t)field->x.cells + (size_t)column) * (size_t)field->y.cells +
           (size_t)row;
}

static inline size_t field_size(const Field *field) {
    return field_index(field, field->layers, 0, 0);
}

void field_add(Field *field, size_t cell, double value, Status status);

/* The middle of the cell's span, the top of it for a count, or NaN. */
static inline double field_value(const Field *field, size_t cell) {
    Span span = field->spans[cell];
    if (span.low > span.high)
        return NAN;
    return field->is_count || span.low == span.high ? span.high : span.low / 2 + span.high / 2;
}

/* Whether the values are positive, span at least `ratio`, and spread better in logarithms. */
bool field_suits_log_scale(const Field *field, double ratio);
