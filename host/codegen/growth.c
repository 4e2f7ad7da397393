#include "codegen/growth.h"

#include "codegen/emitter.h"
#include "codegen/prepare.h"
#include "expr/transform.h"
#include "expr/wave.h"

static bool is_size(const Graph *graph, Node node, int logs) {
    Term term = term_of(graph, node), inner = term_of(graph, term.operand[0]);
    return term.op == OP_EXP && inner.op == OP_STATE && inner.index < logs;
}

/* Splits a node into what it returns and a last factor exp(u), which is NO_NODE if it has none. */
static Node split_size(const Graph *graph, Node node, int logs, Node *size) {
    Term term = term_of(graph, node);
    bool is_product = term.op == OP_MULTIPLY && is_size(graph, term.operand[1], logs);
    *size = is_product ? term.operand[1] : is_size(graph, node, logs) ? node : NO_NODE;
    return is_product ? term.operand[0] : *size == node ? ONE : node;
}

static Node move_size_out(Graph *graph, Node node, const Term *term, const void *context) {
    (void)node;
    int logs = *(const int *)context;
    if (term->op != OP_MULTIPLY && term->op != OP_DIVIDE)
        return NO_NODE;
    Node size = NO_NODE, a = term->operand[0], b = term->operand[1];
    if (term->op == OP_MULTIPLY)
        b = split_size(graph, b, logs, &size);
    if (size == NO_NODE)
        a = split_size(graph, a, logs, &size);
    return size == NO_NODE ? NO_NODE : times(graph, binary(graph, term->op, a, b), size);
}

void move_exponentials_out(Graph *graph, NodeList *rates, int logs) {
    if (logs > 0)
        rewrite_all(graph, rates->items, rates->count, move_size_out, &logs);
}

static Node wave_strength(Graph *graph, Node node) {
    Wave wave;
    return as_wave(graph, node, &wave) ? wave_amplitude(graph, &wave) : NO_NODE;
}

/* One new convolution is as much as the chain rule needs, and is worth it only with a wave. */
static void plan_size(Graph *graph, Node size, Node rate, const NodeList *known, Growth *growth) {
    NodeList terms = {0};
    split_sum(graph, rate, &terms);
    Node change = ZERO, season = NO_NODE, amplitude = NO_NODE;
    for (int i = 0; i < terms.count; i++) {
        Term term = term_of(graph, terms.items[i]);
        Node per_head = term.op == OP_NEGATE ? term.operand[0] : terms.items[i];
        Node flow = times(graph, per_head, size);
        change = binary(graph, term.op == OP_NEGATE ? OP_SUBTRACT : OP_ADD, change, flow);
        if (!moves(graph, per_head) || node_position(known, flow) >= 0)
            continue;
        amplitude = wave_strength(graph, per_head);
        if (amplitude == NO_NODE || season != NO_NODE)
            return;
        season = flow;
    }
    if (!moves(graph, change))
        return;
    PUSH(&graph->arena, growth->sizes, size);
    PUSH(&graph->arena, growth->changes, change);
    if (season != NO_NODE) {
        PUSH(&graph->arena, growth->seasons, season);
        PUSH(&graph->arena, growth->amplitudes, amplitude);
    }
}

Growth plan_growth(Graph *graph, const NodeList *rates, int logs, NodeList *roots) {
    Growth growth = {0};
    NodeList known = moving_nodes(graph, roots);
    for (int i = 0; i < logs; i++) {
        Node size = unary(graph, OP_EXP, leaf(graph, OP_STATE, i));
        if (node_position(&known, size) >= 0)
            plan_size(graph, size, rates->items[i], &known, &growth);
    }
    for (int i = 0; i < growth.changes.count; i++)
        PUSH(&graph->arena, *roots, growth.changes.items[i]);
    return growth;
}
