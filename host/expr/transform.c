#include "expr/transform.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_TERMS = 4096, SMALL_GRAPH = 2048, SCANS_PER_DESCENT = 16 };

static NodeList by_scanning(const Graph *graph, const Node *roots, int count, Node top) {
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

static void heap_push(NodeList *heap, Node node) {
    int at = heap->count++;
    for (; at > 0 && heap->items[(at - 1) / 2] < node; at = (at - 1) / 2)
        heap->items[at] = heap->items[(at - 1) / 2];
    heap->items[at] = node;
}

static Node heap_pop_highest(NodeList *heap) {
    Node highest = heap->items[0], last = heap->items[--heap->count];
    int at = 0;
    for (int child = 1; child < heap->count; at = child, child = 2 * at + 1) {
        child += child + 1 < heap->count && heap->items[child + 1] > heap->items[child];
        if (heap->items[child] <= last)
            break;
        heap->items[at] = heap->items[child];
    }
    heap->items[at] = last;
    return highest;
}

/* In time that follows the size of the expression, not of the graph. Null beyond `most` nodes. */
static NodeList by_descending(const Graph *graph, Node root, int most) {
    NodeList heap = {reallocate(NULL, 3 * (size_t)most + 1, sizeof(Node)), 0};
    Node *found = reallocate(NULL, (size_t)most, sizeof(Node));
    int first = most;
    for (heap_push(&heap, root); heap.count > 0 && first > 0;) {
        Node node = heap_pop_highest(&heap);
        if (first < most && found[first] == node)
            continue;
        found[--first] = node;
        for (int i = 0; i < op_arity(term_of(graph, node).op); i++)
            heap_push(&heap, term_of(graph, node).operand[i]);
    }
    free(heap.items);
    if (heap.count == 0)
        return (NodeList){memmove(found, found + first, (size_t)(most - first) * sizeof(Node)),
                          most - first};
    free(found);
    return (NodeList){0};
}

static Node highest_of(const Node *roots, int count) {
    Node top = 0;
    for (int i = 0; i < count; i++)
        top = roots[i] > top ? roots[i] : top;
    return top;
}

NodeList nodes_below(const Graph *graph, const Node *roots, int count) {
    Node top = highest_of(roots, count);
    NodeList list = count == 1 && top > SMALL_GRAPH
                        ? by_descending(graph, top, top / SCANS_PER_DESCENT)
                        : (NodeList){0};
    return list.items ? list : by_scanning(graph, roots, count, top);
}

Node *node_map(const NodeList *nodes) {
    Node *map = reallocate(NULL, (size_t)highest_of(nodes->items, nodes->count) + 1, sizeof(Node));
    map[ZERO] = ZERO;
    for (int i = 0; i < nodes->count; i++)
        map[nodes->items[i]] = ZERO;
    return map;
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

void rewrite_all(Graph *graph, Node *roots, int count, Rule rule, const void *context) {
    NodeList nodes = nodes_below(graph, roots, count);
    Node *rebuilt = node_map(&nodes);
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
    for (int i = 0; i < count; i++)
        roots[i] = rebuilt[roots[i]];
    free(rebuilt);
    free(nodes.items);
}

Node rewrite(Graph *graph, Node root, Rule rule, const void *context) {
    rewrite_all(graph, &root, 1, rule, context);
    return root;
}

typedef struct {
    Op op;
    const Node *values;
} Substitution;

static Node substitute_leaf(Graph *graph, Node node, const Term *term, const void *context) {
    const Substitution *substitution = context;
    if (!node_uses(graph, node, USES(substitution->op)))
        return node;
    return term->op == substitution->op ? substitution->values[term->index] : NO_NODE;
}

Node substitute(Graph *graph, Node root, Op op, const Node *values) {
    if (!node_uses(graph, root, USES(op)))
        return root;
    return rewrite(graph, root, substitute_leaf, &(Substitution){op, values});
}

void substitute_all(Graph *graph, Node *roots, int count, Op op, const Node *values) {
    rewrite_all(graph, roots, count, substitute_leaf, &(Substitution){op, values});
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

void divide_out_all(Graph *graph, Node *roots, int count, Node factor) {
    NodeList nodes = nodes_below(graph, roots, count);
    Node *quotient = node_map(&nodes);
    for (int i = 0; i < nodes.count; i++) {
        Node node = nodes.items[i];
        Term term = term_of(graph, node);
        if (node == factor || node == ZERO)
            quotient[node] = node == ZERO ? ZERO : ONE;
        else
            quotient[node] = quotient_of(graph, &term, quotient);
    }
    for (int i = 0; i < count; i++)
        roots[i] = quotient[roots[i]];
    free(quotient);
    free(nodes.items);
}

Node divide_out(Graph *graph, Node root, Node factor) {
    divide_out_all(graph, &root, 1, factor);
    return root;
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
