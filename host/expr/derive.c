#include "expr/derive.h"

#include "expr/switch.h"
#include "expr/transform.h"

#include <stdlib.h>

Node function_slope(Graph *graph, Node node) {
    Term term = term_of(graph, node);
    Node a = term.operand[0];
    switch (term.op) {
    case OP_SIN:
        return unary(graph, OP_COS, a);
    case OP_COS:
        return unary(graph, OP_NEGATE, unary(graph, OP_SIN, a));
    case OP_TAN:
        return plus(graph, ONE, times(graph, node, node));
    case OP_LOG:
        return over(graph, ONE, a);
    case OP_SQRT:
        return over(graph, constant(graph, 0.5), node);
    case OP_TANH:
        return minus(graph, ONE, times(graph, node, node));
    case OP_SINH:
        return unary(graph, OP_COSH, a);
    case OP_COSH:
        return unary(graph, OP_SINH, a);
    case OP_ATAN:
        return over(graph, ONE, plus(graph, ONE, times(graph, a, a)));
    case OP_LOG1P:
        return over(graph, ONE, plus(graph, ONE, a));
    default:
        return unary(graph, OP_EXP, a); /* of exp and expm1 */
    }
}

static Node derive_power(Graph *graph, Node node, Node da, Node db) {
    Node a = term_of(graph, node).operand[0], b = term_of(graph, node).operand[1];
    Node by_base = times(graph, b, binary(graph, OP_POWER, a, minus(graph, b, ONE)));
    Node by_exponent = times(graph, node, unary(graph, OP_LOG, a));
    return plus(graph, times(graph, by_base, da), times(graph, by_exponent, db));
}

static Node derive_node(Graph *graph, Node node, const Node *derivative) {
    Term term = term_of(graph, node);
    Node a = term.operand[0], b = term.operand[1];
    Node da = derivative[a], db = derivative[b], dc = derivative[term.operand[2]];
    if (da == ZERO && db == ZERO && dc == ZERO)
        return ZERO;
    switch (term.op) {
    case OP_NEGATE:
    case OP_ADD:
    case OP_SUBTRACT:
        return binary(graph, term.op, da, db);
    case OP_MULTIPLY:
        return plus(graph, times(graph, da, b), times(graph, a, db));
    case OP_DIVIDE:
        return over(graph, minus(graph, da, times(graph, node, db)), b);
    case OP_POWER:
        return derive_power(graph, node, da, db);
    case OP_IF:
        return choose(graph, a, db, dc);
    case OP_ABS:
        return choose(graph, switch_mode(graph, &term), unary(graph, OP_NEGATE, da), da);
    case OP_MIN:
    case OP_MAX:
        return choose(graph, switch_mode(graph, &term), da, db);
    case OP_MOD:
        return minus(graph, da, times(graph, switch_mode(graph, &term), db));
    default:
        return op_is_smooth_function(term.op) ? times(graph, function_slope(graph, node), da)
                                              : ZERO;
    }
}

Node derive(Graph *graph, Node root, Node variable) {
    NodeList nodes = nodes_below(graph, &root, 1);
    Node *derivative = node_map(&nodes);
    for (int i = 0; i < nodes.count; i++) {
        Node node = nodes.items[i];
        derivative[node] = node == variable ? ONE : derive_node(graph, node, derivative);
    }
    Node result = derivative[root];
    free(derivative);
    free(nodes.items);
    return result;
}

void derive_along(Graph *graph, Node *roots, int count, const Node *direction) {
    NodeList nodes = nodes_below(graph, roots, count);
    Node *derivative = node_map(&nodes);
    for (int i = 0; i < nodes.count; i++) {
        Node node = nodes.items[i];
        Term term = term_of(graph, node);
        derivative[node] =
            term.op == OP_STATE ? direction[term.index] : derive_node(graph, node, derivative);
    }
    for (int i = 0; i < count; i++)
        roots[i] = derivative[roots[i]];
    free(derivative);
    free(nodes.items);
}

/* Passes a node's weight down to an operand, times the slope by that operand alone. */
static void pass_weight(Graph *graph, Node node, Node operand, Node *seeds, Node *weights) {
    seeds[operand] = weights[node];
    weights[operand] = plus(graph, weights[operand], derive_node(graph, node, seeds));
    seeds[operand] = ZERO;
}

void gradient(Graph *graph, const Node *roots, const Node *factors, int count, Node *slopes) {
    NodeList nodes = nodes_below(graph, roots, count);
    Node *weights = node_map(&nodes), *seeds = node_map(&nodes);
    for (int i = 0; i < count; i++)
        weights[roots[i]] = plus(graph, weights[roots[i]], factors[i]);
    for (int i = nodes.count - 1; i >= 0; i--) {
        Node node = nodes.items[i];
        Term term = term_of(graph, node);
        if (term.op == OP_STATE)
            slopes[term.index] = weights[node];
        for (int k = 0; k < op_arity(term.op); k++)
            if (node_uses(graph, term.operand[k], USES(OP_STATE)) &&
                (k == 0 || term.operand[k] != term.operand[k - 1]))
                pass_weight(graph, node, term.operand[k], seeds, weights);
    }
    free(seeds);
    free(weights);
    free(nodes.items);
}
