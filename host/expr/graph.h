/* Expressions as one graph in which equal subexpressions are the same node. A node's operands
 * always have smaller numbers than it has, so walks over the graph are loops, not recursion. */
#pragma once

#include "base/memory.h"
#include "expr/operation.h"

typedef int Node;
typedef IntList NodeList;

enum { NO_NODE = -1, ZERO = 0, ONE = 1, TIME = 2, INFINITE = 3 };

/* The kinds of leaf below a node, as a set. */
#define USES(op) (1U << (op))
#define USES_MOTION (USES(OP_TIME) | USES(OP_STATE))

typedef struct {
    Op op;
    Node operand[3];
    int index;    /* of a leaf */
    double value; /* of a constant */
    unsigned uses;
} Term;

typedef struct {
    Arena arena; /* also for lists of nodes */
    LIST(Term) terms;
    Node *table;
    size_t table_size;
    LIST(double) cells; /* the numbers of all tables */
    bool is_discrete;   /* t is a whole number, so that a quotient such as t/7 must be exact */
    bool keeps_nan;     /* forbids rules such as 0*x = 0, which hide a NaN or an infinite x */
} Graph;

void graph_init(Graph *graph);
void graph_free(Graph *graph);

static inline Term term_of(const Graph *graph, Node node) {
    return graph->terms.items[node];
}

static inline bool node_uses(const Graph *graph, Node node, unsigned kinds) {
    return (graph->terms.items[node].uses & kinds) != 0;
}

static inline bool is_constant(const Graph *graph, Node node) {
    return graph->terms.items[node].op == OP_CONSTANT;
}

double graph_apply(const Graph *graph, Op op, double a, double b, double c);

Node constant(Graph *graph, double value);
Node leaf(Graph *graph, Op op, int index);
Node operation(Graph *graph, Op op, Node a, Node b, Node c); /* unused operands are ZERO */

static inline Node unary(Graph *graph, Op op, Node a) {
    return operation(graph, op, a, ZERO, ZERO);
}

static inline Node binary(Graph *graph, Op op, Node a, Node b) {
    return operation(graph, op, a, b, ZERO);
}

static inline Node plus(Graph *graph, Node a, Node b) {
    return binary(graph, OP_ADD, a, b);
}

static inline Node minus(Graph *graph, Node a, Node b) {
    return binary(graph, OP_SUBTRACT, a, b);
}

static inline Node times(Graph *graph, Node a, Node b) {
    return binary(graph, OP_MULTIPLY, a, b);
}

static inline Node over(Graph *graph, Node a, Node b) {
    return binary(graph, OP_DIVIDE, a, b);
}

static inline Node choose(Graph *graph, Node condition, Node then, Node otherwise) {
    return operation(graph, OP_IF, condition, then, otherwise);
}

static inline Node both(Graph *graph, Node a, Node b) {
    return binary(graph, OP_AND, a, b);
}

static inline Node either(Graph *graph, Node a, Node b) {
    return binary(graph, OP_OR, a, b);
}

Node is_finite(Graph *graph, Node node);
Node is_whole(Graph *graph, Node node); /* and finite */

int node_position(const NodeList *list, Node node);        /* -1 if absent */
int node_include(Graph *graph, NodeList *list, Node node); /* its position, adding it if absent */
