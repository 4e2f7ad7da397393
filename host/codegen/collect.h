/* Rewriting long sums as products of a matrix and a vector. In sum(j, b*S[i]*C[i,j]*I[j]/N[j]),
 * b*S[i] goes in front, and I[j]/N[j] becomes one node that all rows share. */
#pragma once

#include "expr/graph.h"

/* The roots are prepared. In the result, what is constant during a step is an outermost factor. */
void collect_terms(Graph *graph, Node *roots, int count);

/* By node, how many of these nodes and of the roots use it. Free it with free(). */
int *count_uses(const Graph *graph, const NodeList *nodes, const Node *roots, int count);

static inline bool is_sum(Op op) {
    return op == OP_ADD || op == OP_SUBTRACT || op == OP_NEGATE;
}
