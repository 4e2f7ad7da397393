/* Evaluating expressions on the host, over columns of points. */
#pragma once

#include "base/status.h"
#include "expr/graph.h"

#include <stdint.h>

/* What the OP_AXIS and OP_RESULT leaves stand for, by index. */
typedef struct {
    double **axes, **results;
    uint8_t **statuses; /* of the results */
} Columns;

void evaluate(const Graph *graph, Node root, const Columns *columns, size_t count, double *values);

/* Why `root` is NaN at one point: the status of the result that made it so, else `otherwise`. */
Status explain_nan(const Graph *graph, Node root, const Columns *columns, size_t point,
                   Status otherwise);

/* A number between 0.3 and 0.9 with no special relation to those of other seeds. */
double arbitrary_number(int seed);

/* The value with an arbitrary number for every leaf. Expressions that agree here are equal. */
double fingerprint(const Graph *graph, Node root);
