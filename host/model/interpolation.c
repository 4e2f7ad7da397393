#include "model/interpolation.h"

#include <math.h>

/* Stores `before`, the values, and `after`, and returns the place of the first. */
static Node add_cells(Graph *graph, double before, const double *values, int count, double after) {
    Node place = constant(graph, graph->cells.count);
    PUSH(&graph->arena, graph->cells, before);
    for (int k = 0; k < count; k++)
        PUSH(&graph->arena, graph->cells, values[k]);
    PUSH(&graph->arena, graph->cells, after);
    return place;
}

/* Outside the knots, only the constant term is left. */
static void add_terms(Graph *graph, Pieces *pieces, const Spline *spline, int count, int terms) {
    for (int p = 0; p < SPLINE_TERMS; p++)
        pieces->terms[p] = p >= terms
                               ? NO_NODE
                               : add_cells(graph, p ? 0 : spline->terms[0][0], spline->terms[p],
                                           count - 1, p ? 0 : spline->terms[0][count - 1]);
    pieces->first_slope = spline->terms[1][0];
    pieces->last_slope = spline->terms[1][count - 1];
}

void set_numeric_rows(Graph *graph, Table *table, const double *times, const double *values,
                      int count) {
    Arena *arena = &graph->arena;
    bool is_spline = table->interpolation == INTERPOLATION_SPLINE;
    table->is_numeric = true;
    table->count = count;
    table->times = table->values = (NodeList){0};
    for (int end = 0; end < 2; end++) {
        PUSH(arena, table->times, constant(graph, times[end ? count - 1 : 0]));
        PUSH(arena, table->values, constant(graph, values[end ? count - 1 : 0]));
    }
    table->pieces.edges = add_cells(graph, -INFINITY, times, count, INFINITY);
    table->pieces.lefts = add_cells(graph, times[0], times, count, 0);
    Spline spline = spline_through(arena, times, values, count, 0, 0);
    for (int k = 0; !is_spline && k + 1 < count; k++)
        spline.terms[1][k] = (values[k + 1] - values[k]) / (times[k + 1] - times[k]);
    add_terms(graph, &table->pieces, &spline, count,
              is_spline ? SPLINE_TERMS : (int)table->interpolation + 1);
    for (int end = 0; is_spline && end < 2; end++) {
        table->end_bends[end] = table->pieces;
        spline = spline_through(arena, times, NULL, count, !end, end);
        add_terms(graph, &table->end_bends[end], &spline, count, SPLINE_TERMS);
    }
}

static Node polynomial(Graph *graph, const Node *terms, Node x) {
    Node sum = ZERO;
    for (int p = SPLINE_TERMS - 1; p >= 0; p--)
        sum = plus(graph, times(graph, sum, x), terms[p]);
    return sum;
}

/* `curvature` holds the second derivatives at the two ends. */
static Node numeric_value(Graph *graph, const Table *table, Node date, const Node *curvature) {
    const Pieces *pieces = &table->pieces;
    Node piece = operation(graph, OP_PIECE, date, pieces->edges, constant(graph, table->count));
    Node terms[SPLINE_TERMS] = {ZERO};
    for (int p = 0; p < SPLINE_TERMS && pieces->terms[p] != NO_NODE; p++) {
        terms[p] = binary(graph, OP_CELL, piece, pieces->terms[p]);
        for (int end = 0; end < 2 && table->interpolation == INTERPOLATION_SPLINE; end++)
            terms[p] = plus(graph, terms[p],
                            times(graph, curvature[end],
                                  binary(graph, OP_CELL, piece, table->end_bends[end].terms[p])));
    }
    return polynomial(graph, terms,
                      minus(graph, date, binary(graph, OP_CELL, piece, pieces->lefts)));
}

/* From one row on, to a value that lies `width` later. */
static Node segment(Graph *graph, const Table *table, int row, Node date, Node width, Node next) {
    Node value = table->values.items[row];
    if (table->interpolation == INTERPOLATION_STEP)
        return value;
    Node slope = binary(graph, OP_RATIO, minus(graph, next, value), width);
    return plus(graph, value, times(graph, slope, minus(graph, date, table->times.items[row])));
}

static Node symbolic_value(Graph *graph, const Table *table, Node date, bool may_be_early) {
    const Node *dates = table->times.items, *values = table->values.items;
    Node value = values[table->count - 1];
    for (int row = table->count - 2; row >= 0; row--) {
        Node width = minus(graph, dates[row + 1], dates[row]);
        value = choose(graph, binary(graph, OP_LESS, date, dates[row + 1]),
                       segment(graph, table, row, date, width, values[row + 1]), value);
    }
    return may_be_early ? choose(graph, binary(graph, OP_LESS, date, dates[0]), values[0], value)
                        : value;
}

static Node scaled(Graph *graph, double factor, Node node) {
    return times(graph, constant(graph, factor), node);
}

/* The curvatures at the ends of a spline for which a cubic over the `gap` to the next period joins
 * both with their slopes. The first equation is the difference of those two conditions. The second
 * is their sum; where the last row closes the period, it says that the curvatures are equal. */
static void join_ends(Graph *graph, const Table *table, Node gap, Node period, Node *curvature) {
    const Pieces *own = &table->pieces, *bends = table->end_bends;
    Node has_gap = binary(graph, OP_GREATER, gap, scaled(graph, 1e-9, period));
    Node rise = minus(graph, table->values.items[0], table->values.items[1]);
    Node first[2], second[2], square = scaled(graph, 1.0 / 6, times(graph, gap, gap));
    for (int end = 0; end < 2; end++) {
        first[end] = minus(graph, constant(graph, bends[end].first_slope - bends[end].last_slope),
                           scaled(graph, 0.5, gap));
        Node sum = plus(graph, scaled(graph, bends[end].first_slope + bends[end].last_slope, gap),
                        scaled(graph, end ? 1 : -1, square));
        second[end] = choose(graph, has_gap, sum, constant(graph, end ? 1 : -1));
    }
    Node first_side = constant(graph, own->last_slope - own->first_slope);
    Node second_side = choose(graph, has_gap,
                              minus(graph, scaled(graph, 2, rise),
                                    scaled(graph, own->first_slope + own->last_slope, gap)),
                              ZERO);
    Node determinant =
        minus(graph, times(graph, first[0], second[1]), times(graph, first[1], second[0]));
    curvature[0] =
        over(graph,
             minus(graph, times(graph, first_side, second[1]), times(graph, first[1], second_side)),
             determinant);
    curvature[1] =
        over(graph,
             minus(graph, times(graph, first[0], second_side), times(graph, first_side, second[0])),
             determinant);
}

/* What the curvatures add to the chord over the gap, at x after its start. */
static Node gap_bulge(Graph *graph, Node gap, const Node *curvature, Node x) {
    Node mixed = plus(graph, scaled(graph, 2, curvature[1]), curvature[0]);
    Node terms[SPLINE_TERMS] = {
        ZERO, times(graph, gap, scaled(graph, -1.0 / 6, mixed)), scaled(graph, 0.5, curvature[1]),
        binary(graph, OP_RATIO, scaled(graph, 1.0 / 6, minus(graph, curvature[0], curvature[1])),
               gap)};
    return polynomial(graph, terms, x);
}

Node interpolate(Graph *graph, const Table *table, Node date, Node period) {
    Node curvature[2] = {ZERO, ZERO};
    if (period == NO_NODE)
        return table->is_numeric ? numeric_value(graph, table, date, curvature)
                                 : symbolic_value(graph, table, date, true);
    int last_row = table->times.count - 1;
    Node first = table->times.items[0], last = table->times.items[last_row];
    Node gap = minus(graph, plus(graph, first, period), last);
    date = plus(graph, first, binary(graph, OP_MOD, minus(graph, date, first), period));
    if (table->interpolation == INTERPOLATION_SPLINE && table->count > 1)
        join_ends(graph, table, gap, period, curvature);
    Node within = table->is_numeric ? numeric_value(graph, table, date, curvature)
                                    : symbolic_value(graph, table, date, false);
    if (table->interpolation == INTERPOLATION_STEP)
        return within;
    Node closing = segment(graph, table, last_row, date, gap, table->values.items[0]);
    if (curvature[0] != ZERO || curvature[1] != ZERO)
        closing = plus(graph, closing, gap_bulge(graph, gap, curvature, minus(graph, date, last)));
    return choose(graph, binary(graph, OP_LESS, date, last), within, closing);
}
