#include "expr/transform.h"

#include <stdlib.h>

enum { MOST_TERMS = 4096 };

NodeList nodes_below(const Graph *graph, const Node *roots, int count) {
    Node top = 0;
    for (int i = 0; i < count; i++)
        top = roots[i] > top ? roots[i] : top;
    NodeList list = {allocate((size_t)top + 1, sizeof(Node)), 0};
    int *reached = list.items; /* marks first; the list then overwrites those already read */
    for (int i = 0; i < count; i++)
        reached[roots[i]] = true;
    for (Node node = top; node >= 0; node--)
        for (int i = 0; reached[node] && i < op_arity(term_of(graph, node).op); i++)
            reached[term_of(graph, node).operand[i]] = true;
    for (Node node = 0; node <= top; node++)
        if (reached[node])
            list.items[list.count++] = node;
    return list;
}

void mark_leaves(const Graph *graph, Node root, Op op, bool *used) {
    if (!node_uses(graph, root, USES(op)))
        return;
    NodeList nodes = nodes_below(graph, &root, 1);
    for (int i = 0; i < nodes.count; i++) {
        Term term = term_of(graph, nodes.items[i]);
        if (term.op == op)
            used[term.index] = true;
    }
    free(nodes.items);
}

Node rewrite(Graph *graph, Node root, Rule rule, const void *context) {
    NodeList nodes = nodes_below(graph, &root, 1);
    Node *rebuilt = allocate((size_t)root + 1, sizeof(Node));
    for (int i = 0; i < nodes.count; i++) {
        Node node = nodes.items[i];
        Term term = term_of(graph, node);
        for (int k = 0; k < op_arity(term.op); k++)
            term.operand[k] = rebuilt[term.operand[k]];
        Node result = rule(graph, node, &term, context);
        if (result == NO_NODE && op_arity(term.op) > 0)
            result = operation(graph, term.op, term.operand[0], term.operand[1], term.operand[2]);
        rebuilt[node] = result == NO_NODE ? node : result;
    }
    Node result = rebuilt[root];
    free(rebuilt);
    free(nodes.items);
    return result;
}

typedef struct {
    Op op;
    const Node *values;
} Substitution;

static Node substitute_leaf(Graph *graph, Node node, const Term *term, const void *context) {
    (void)graph;
    (void)node;
    const Substitution *substitution = context;
    return term->op == substitution->op ? substitution->values[term->index] : NO_NODE;
}

Node substitute(Graph *graph, Node root, Op op, const Node *values) {
    if (!node_uses(graph, root, USES(op)))
        return root;
    return rewrite(graph, root, substitute_leaf, &(Substitution){op, values});
}

Node at_date(Graph *graph, Node root, Node date) {
    return substitute(graph, root, OP_TIME, &date);
}

/* `quotient` holds those of the operands, where they exist. */
static Node quotient_of(Graph *graph, const Term *term, const Node *quotient) {
    Node a = quotient[term->operand[0]], b = quotient[term->operand[1]],
         c = quotient[term->operand[2]];
    if (term->op == OP_IF && b != NO_NODE && c != NO_NODE)
        return choose(graph, term->operand[0], b, c);
    if (term->op == OP_MULTIPLY && b != NO_NODE)
        return times(graph, term->operand[0], b);
    if (a == NO_NODE)
        return NO_NODE;
    if (term->op == OP_MULTIPLY || term->op == OP_DIVIDE || term->op == OP_NEGATE)
        return binary(graph, term->op, a, term->operand[1]);
    if ((term->op == OP_ADD || term->op == OP_SUBTRACT) && b != NO_NODE)
        return binary(graph, term->op, a, b);
    return NO_NODE;
}

Node divide_out(Graph *graph, Node root, Node factor) {
    NodeList nodes = nodes_below(graph, &root, 1);
    Node *quotient = allocate((size_t)root + 1, sizeof(Node));
    for (int i = 0; i < nodes.count; i++) {
        Node node = nodes.items[i];
        Term term = term_of(graph, node);
        if (node == factor || node == ZERO)
            quotient[node] = node == ZERO ? ZERO : ONE;
        else
            quotient[node] = quotient_of(graph, &term, quotient);
    }
    Node result = quotient[root];
    free(quotient);
    free(nodes.items);
    return result;
}

static void split_signed(Graph *graph, Node node, bool negative, NodeList *terms, int *budget) {
    Term term = term_of(graph, node);
    bool is_sum = term.op == OP_ADD || term.op == OP_SUBTRACT;
    if (--*budget > 0 && (is_sum || term.op == OP_NEGATE)) {
        split_signed(graph, term.operand[0], negative != (term.op == OP_NEGATE), terms, budget);
        if (is_sum)
            split_signed(graph, term.operand[1], negative != (term.op == OP_SUBTRACT), terms,
                         budget);
    } else if (node != ZERO) {
        PUSH(&graph->arena, *terms, negative ? unary(graph, OP_NEGATE, node) : node);
    }
}

void split_sum(Graph *graph, Node root, NodeList *terms) {
    int budget = MOST_TERMS; /* shared sums could otherwise unfold without bound */
    split_signed(graph, root, false, terms, &budget);
}
