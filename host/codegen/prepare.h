/* Rewriting expressions into forms whose Taylor series are cheap and well behaved. */
#pragma once

#include "expr/graph.h"

/* Whether a kernel has to compute it. The host computes the rest. */
static inline bool moves(const Graph *graph, Node node) {
    return node_uses(graph, node, USES_MOTION | USES(OP_HELD));
}

bool whole_exponent(const Graph *graph, Node exponent, int *power);

NodeList tamed(Graph *graph, const NodeList *nodes); /* equal to within rounding */
Node prepared(Graph *graph,
              Node node); /* has only discrete operations and those with a recurrence */
void prepare_in_place(Graph *graph, Node *nodes, int count);
