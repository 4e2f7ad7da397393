/* Walking and rewriting the graph. */
#pragma once

#include "expr/graph.h"

/* The roots and all nodes below them, operands first. Free `items` with free(). */
NodeList nodes_below(const Graph *graph, const Node *roots, int count);

/* A table by node, which holds ZERO for these nodes and for ZERO itself. Free it with free(). */
Node *node_map(const NodeList *nodes);

/* Sets used[index] for each leaf of kind `op` below the root. */
void mark_leaves(const Graph *graph, Node root, Op op, bool *used);

/* Rebuilds `root` from the bottom up. The rule sees each original node with its rebuilt operands
 * in `term`, and returns a replacement, or NO_NODE to keep the operation. */
typedef Node (*Rule)(Graph *graph, Node node, const Term *term, const void *context);
Node rewrite(Graph *graph, Node root, Rule rule, const void *context);
void rewrite_all(Graph *graph, Node *roots, int count, Rule rule, const void *context);

/* Puts values[index] for each leaf of kind `op`, except where that is NO_NODE. */
Node substitute(Graph *graph, Node root, Op op, const Node *values);
void substitute_all(Graph *graph, Node *roots, int count, Op op, const Node *values);
Node at_date(Graph *graph, Node root, Node date);

/* root/factor, if every term of root visibly holds the factor; otherwise NO_NODE. */
Node divide_out(Graph *graph, Node root, Node factor);
void divide_out_all(Graph *graph, Node *roots, int count, Node factor);

/* Appends the terms of a sum, each negated if it is subtracted. */
void split_sum(Graph *graph, Node root, NodeList *terms);
