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

/* The points that have one whole value. The first and last tallies take all beyond them too. */
typedef struct {
    Span values;
    size_t points;
} Tally;

enum { TALLY_REACH = 4096, TALLIES = 2 * TALLY_REACH + 1 };

static inline int tally_index(double value) {
    return value <= -TALLY_REACH  ? 0
           : value >= TALLY_REACH ? TALLIES - 1
                                  : (int)value + TALLY_REACH;
}

typedef struct {
    Track x, y; /* a curve has one row */
    int layers;
    Span *spans;
    uint8_t *marks;
    Span whole;
    size_t statuses[STATUS_COUNT], below, above; /* counts of points; the last two are infinite */
    bool is_count;
    Tally *tallies; /* null unless the field has classes */
    size_t *leads;  /* with classes: by how many votes each cell's value is ahead */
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

/* Before any point is added. A cell then keeps one of its values: that of the majority, if there is
 * one. `undefined` competes like a value, and where it wins the cell has neither span nor mark. */
void field_use_classes(Field *field, Arena *arena);

void field_add(Field *field, size_t cell, double value, Status status);

/* Several values of one point, which counts once for each kind of mark among them. */
void field_add_all(Field *field, size_t cell, const double *values, size_t count, Status status);

/* The middle of the cell's span, the top of it for a count, or NaN. */
static inline double field_value(const Field *field, size_t cell) {
    Span span = field->spans[cell];
    if (span.low > span.high)
        return NAN;
    return field->is_count || span.low == span.high ? span.high : span.low / 2 + span.high / 2;
}

/* Whether the values are positive, span at least `ratio`, and spread better in logarithms. */
bool field_suits_log_scale(const Field *field, double ratio);

/* The same for cells that each span many values: whether more than a few of them reach so low that
 * a linear scale would show it as zero. */
bool field_troughs_suit_log_scale(const Field *field, double ratio);
