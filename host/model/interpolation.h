/* A table's value at a date, as an expression. */
#pragma once

#include "model/model.h"
#include "model/spline.h"

typedef enum { INTERPOLATION_STEP, INTERPOLATION_LINEAR, INTERPOLATION_SPLINE } Interpolation;

/* Polynomials between knots, as places among the graph's cells. Piece p lies after p knots. */
typedef struct {
    Node edges, lefts;
    Node terms[SPLINE_TERMS]; /* NO_NODE where all are zero */
    double first_slope, last_slope;
} Pieces;

typedef struct Table {
    const Entry *entry;
    Interpolation interpolation;
    const char *reading; /* where its rows came from */
    int count;           /* 0 until it is read */
    /* The rows if they use parameters; otherwise the first and the last, and `pieces` has all. */
    NodeList times, values;
    bool is_numeric;
    Pieces pieces;
    Pieces end_bends[2]; /* of a spline: what a unit of curvature at one end adds */
} Table;

void set_numeric_rows(Graph *graph, Table *table, const double *times, const double *values,
                      int count);

/* `period` is NO_NODE for a table that keeps its end values. */
Node interpolate(Graph *graph, const Table *table, Node date, Node period);
