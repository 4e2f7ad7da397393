#include "expr/graph.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static uint64_t bits_of(double value) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static size_t hash_term(const Term *term) {
    const uint64_t fields[] = {term->op,
                               (uint64_t)term->operand[0],
                               (uint64_t)term->operand[1],
                               (uint64_t)term->operand[2],
                               (uint64_t)term->index,
                               bits_of(term->value)};
    uint64_t hash = 0;
    for (size_t i = 0; i < sizeof fields / sizeof fields[0]; i++) {
        hash = (hash ^ fields[i]) * 0x9E3779B97F4A7C15U;
        hash ^= hash >> 32;
    }
    return (size_t)hash;
}

static bool same_term(const Term *a, const Term *b) {
    return a->op == b->op && a->index == b->index && bits_of(a->value) == bits_of(b->value) &&
           memcmp(a->operand, b->operand, sizeof a->operand) == 0;
}

static Node *find_slot(const Graph *graph, const Term *term) {
    for (size_t at = hash_term(term);; at++) {
        Node *slot = &graph->table[at & (graph->table_size - 1)];
        if (*slot == NO_NODE || same_term(&graph->terms.items[*slot], term))
            return slot;
    }
}

static void grow_table(Graph *graph) {
    graph->table_size = graph->table_size ? 4 * graph->table_size : 1024;
    graph->table = reallocate(graph->table, graph->table_size, sizeof(Node));
    for (size_t i = 0; i < graph->table_size; i++)
        graph->table[i] = NO_NODE;
    for (Node node = 0; node < graph->terms.count; node++)
        *find_slot(graph, &graph->terms.items[node]) = node;
}

static Node intern(Graph *graph, Term term) {
    if (2 * (size_t)graph->terms.count >= graph->table_size)
        grow_table(graph);
    Node *slot = find_slot(graph, &term);
    if (*slot == NO_NODE) {
        *slot = graph->terms.count;
        PUSH(&graph->arena, graph->terms, term);
    }
    return *slot;
}

void graph_init(Graph *graph) {
    *graph = (Graph){0};
    constant(graph, 0);
    constant(graph, 1);
    leaf(graph, OP_TIME, 0);
    constant(graph, INFINITY);
}

void graph_free(Graph *graph) {
    arena_free(&graph->arena);
    free(graph->table);
    *graph = (Graph){0};
}

Node constant(Graph *graph, double value) {
    return intern(graph, (Term){.op = OP_CONSTANT, .value = value == 0 ? 0 : value});
}

Node leaf(Graph *graph, Op op, int index) {
    return intern(graph, (Term){.op = op, .index = index, .uses = USES(op)});
}

static Node operand_if(const Graph *graph, Node node, Op op) {
    Term term = term_of(graph, node);
    return term.op == op ? term.operand[0] : NO_NODE;
}

/* 1 - exp(x) is how forces of infection are often written, and it must stay exact for tiny x. */
static Node simplify_difference(Graph *graph, Node a, Node b) {
    if (b == ZERO)
        return a;
    if (a == ZERO)
        return unary(graph, OP_NEGATE, b);
    if (a == b && !graph->keeps_nan)
        return ZERO;
    if (a == ONE && operand_if(graph, b, OP_EXP) != NO_NODE)
        return unary(graph, OP_NEGATE, unary(graph, OP_EXPM1, operand_if(graph, b, OP_EXP)));
    if (b == ONE && operand_if(graph, a, OP_EXP) != NO_NODE)
        return unary(graph, OP_EXPM1, operand_if(graph, a, OP_EXP));
    return NO_NODE;
}

static Node simplify_logarithm(Graph *graph, Node a) {
    Term sum = term_of(graph, a);
    if (sum.op == OP_EXP)
        return sum.operand[0];
    if (sum.op != OP_ADD || (sum.operand[0] != ONE && sum.operand[1] != ONE))
        return NO_NODE;
    return unary(graph, OP_LOG1P, sum.operand[sum.operand[0] == ONE ? 1 : 0]);
}

static Node simplify(Graph *graph, Op op, Node a, Node b, Node c) {
    bool known = is_constant(graph, a) && !isnan(term_of(graph, a).value);
    switch (op) {
    case OP_NEGATE:
        return operand_if(graph, a, OP_NEGATE);
    case OP_ADD:
        return a == ZERO ? b : b == ZERO ? a : NO_NODE;
    case OP_SUBTRACT:
        return simplify_difference(graph, a, b);
    case OP_MULTIPLY:
        if ((a == ZERO || b == ZERO) && !graph->keeps_nan)
            return ZERO;
        return a == ONE ? b : b == ONE ? a : NO_NODE;
    case OP_DIVIDE:
        return b == ONE || (a == ZERO && !graph->keeps_nan) ? a : NO_NODE;
    case OP_POWER:
        return b == ONE ? a : b == ZERO && !graph->keeps_nan ? ONE : NO_NODE;
    case OP_LOG:
        return simplify_logarithm(graph, a);
    case OP_AND:
        return a == ZERO ? ZERO : NO_NODE;
    case OP_OR:
        return known && a != ZERO ? ONE : NO_NODE;
    case OP_IF:
        if (known)
            return a != ZERO ? b : c;
        return b == c && !graph->keeps_nan ? b : NO_NODE;
    default:
        return NO_NODE;
    }
}

static double count_at_most(const double *rising, int count, double x) {
    int low = 0;
    while (low < count) {
        int middle = (low + count) / 2;
        if (rising[middle] <= x)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

double graph_apply(const Graph *graph, Op op, double a, double b, double c) {
    if (op == OP_PIECE && !isnan(a))
        return count_at_most(graph->cells.items + (int)b + 1, (int)c, a);
    if (op == OP_CELL && !isnan(a))
        return graph->cells.items[(int)(a + b)];
    return op_apply(op, a, b, c);
}

Node operation(Graph *graph, Op op, Node a, Node b, Node c) {
    Term x = term_of(graph, a), y = term_of(graph, b), z = term_of(graph, c);
    unsigned uses = x.uses | y.uses | z.uses;
    if (!uses)
        return constant(graph, graph_apply(graph, op, x.value, y.value, z.value));
    Node simpler = simplify(graph, op, a, b, c);
    if (simpler != NO_NODE)
        return simpler;
    return intern(graph, (Term){.op = op, .operand = {a, b, c}, .uses = uses});
}

Node is_whole(Graph *graph, Node node) {
    return both(graph, is_finite(graph, node),
                binary(graph, OP_EQUAL, node, unary(graph, OP_FLOOR, node)));
}

Node is_finite(Graph *graph, Node node) {
    return binary(graph, OP_LESS, unary(graph, OP_ABS, node), INFINITE);
}

int node_position(const NodeList *list, Node node) {
    for (int i = 0; i < list->count; i++)
        if (list->items[i] == node)
            return i;
    return -1;
}

int node_include(Graph *graph, NodeList *list, Node node) {
    int position = node_position(list, node);
    if (position >= 0)
        return position;
    PUSH(&graph->arena, *list, node);
    return list->count - 1;
}
