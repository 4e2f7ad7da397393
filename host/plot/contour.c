#include "plot/contour.h"

#include <stdlib.h>

/* A square joins the centres of four cells. Its corners go anticlockwise from the bottom left, and
 * side k runs from corner k to corner k + 1. A line enters by a side that runs from above the level
 * to below it. */
static const int corner_column[4] = {0, 1, 1, 0}, corner_row[4] = {0, 0, 1, 1};
static const int across_column[4] = {0, 1, 0, -1}, across_row[4] = {-1, 0, 1, 0};

enum { ALL_ABOVE = 0x0F, VISITED = 0x10, NO_VALUE = 0x10 };

typedef struct {
    Arena *arena;
    const Field *field;
    int layer;
    double level;
    int columns, rows;
    uint8_t *squares; /* corners above the level, then sides entered; 0 if no line passes */
} Tracer;

typedef struct {
    int column, row, side;
} Step;

static double corner_value(const Tracer *tracer, Step step, int corner) {
    return field_value(tracer->field,
                       field_index(tracer->field, tracer->layer, step.row + corner_row[corner],
                                   step.column + corner_column[corner]));
}

static uint8_t *square_at(const Tracer *tracer, Step step) {
    return &tracer->squares[step.column * tracer->rows + step.row];
}

static bool is_crossed(const Tracer *tracer, Step step) {
    return step.column >= 0 && step.column < tracer->columns && step.row >= 0 &&
           step.row < tracer->rows && *square_at(tracer, step);
}

static uint8_t *classify_cells(const Tracer *tracer) {
    const Field *field = tracer->field;
    size_t first = field_index(field, tracer->layer, 0, 0), count = field_index(field, 1, 0, 0);
    uint8_t *cells = allocate(count, 1);
    for (size_t i = 0; i < count; i++) {
        double value = field_value(field, first + i);
        cells[i] = isnan(value) ? NO_VALUE : value > tracer->level;
    }
    return cells;
}

/* Returns how many squares are crossed. */
static int classify_squares(Tracer *tracer) {
    uint8_t *cells = classify_cells(tracer);
    int crossed = 0, stride = tracer->field->y.cells;
    for (int column = 0; column < tracer->columns; column++)
        for (int row = 0; row < tracer->rows; row++) {
            const uint8_t *cell = &cells[field_index(tracer->field, 0, row, column)];
            int corners = cell[0] | cell[stride] << 1 | cell[stride + 1] << 2 | cell[1] << 3;
            if (corners > 0 && corners < ALL_ABOVE) {
                *square_at(tracer, (Step){column, row, 0}) = (uint8_t)corners;
                crossed++;
            }
        }
    free(cells);
    return crossed;
}

static bool is_above(uint8_t square, int corner) {
    return square >> corner % 4 & 1;
}

static bool is_unused_entry(uint8_t square, int side) {
    return is_above(square, side) && !is_above(square, side + 1) && !(square & VISITED << side);
}

/* The same side, seen from the neighbouring square. */
static Step across(Step step) {
    return (Step){step.column + across_column[step.side], step.row + across_row[step.side],
                  (step.side + 2) % 4};
}

static Place crossing(const Tracer *tracer, Step step) {
    int from = step.side, to = (from + 1) % 4;
    double start = corner_value(tracer, step, from), end = corner_value(tracer, step, to);
    double share = fmin(fmax((tracer->level - start) / (end - start), 0), 1);
    const double *x = tracer->field->x.centres + step.column;
    const double *y = tracer->field->y.centres + step.row;
    return (Place){(1 - share) * x[corner_column[from]] + share * x[corner_column[to]],
                   (1 - share) * y[corner_row[from]] + share * y[corner_row[to]]};
}

/* A saddle has two exits, and the mean of its corners decides between them. */
static int exit_side(const Tracer *tracer, Step step) {
    double mean = 0;
    for (int corner = 0; corner < 4; corner++)
        mean += corner_value(tracer, step, corner) / 4;
    uint8_t square = *square_at(tracer, step);
    int side = step.side;
    while (is_above(square, side) || !is_above(square, side + 1))
        side = (side + (mean > tracer->level ? 1 : 3)) % 4;
    return side;
}

static Polyline follow(Tracer *tracer, Step step) {
    Polyline line = {0};
    PUSH(tracer->arena, line, crossing(tracer, step));
    while (is_crossed(tracer, step) && is_unused_entry(*square_at(tracer, step), step.side)) {
        *square_at(tracer, step) |= (uint8_t)(VISITED << step.side);
        step.side = exit_side(tracer, step);
        PUSH(tracer->arena, line, crossing(tracer, step));
        step = across(step);
    }
    return line;
}

static void follow_all(Tracer *tracer, bool open_only, Contour *contour) {
    for (int i = 0; i < tracer->rows * tracer->columns; i++)
        for (int side = 0; tracer->squares[i] && side < 4; side++) {
            Step step = {i / tracer->rows, i % tracer->rows, side};
            if (is_unused_entry(tracer->squares[i], side) &&
                !(open_only && is_crossed(tracer, across(step))))
                PUSH(tracer->arena, *contour, follow(tracer, step));
        }
}

bool contour_trace(Arena *arena, const Field *field, int layer, double level, int most_places,
                   Contour *contour) {
    Tracer tracer = {arena, field, layer, level, field->x.cells - 1, field->y.cells - 1, NULL};
    tracer.squares = allocate((size_t)tracer.columns, (size_t)tracer.rows);
    *contour = (Contour){0};
    bool simple = classify_squares(&tracer) <= most_places;
    if (simple) {
        follow_all(&tracer, true, contour); /* from their ends, so that each is one piece */
        follow_all(&tracer, false, contour);
    }
    free(tracer.squares);
    return simple;
}
