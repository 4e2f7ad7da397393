#include "expr/switch.h"

#include "expr/transform.h"

#include <stdlib.h>

Node switch_mode(Graph *graph, const Term *term) {
    Node a = term->operand[0], b = term->operand[1];
    if (term->op == OP_MOD)
        return unary(graph, OP_FLOOR, over(graph, a, b));
    return binary(graph, term->op == OP_MAX ? OP_GREATER : OP_LESS, a, b);
}

Node in_mode(Graph *graph, const Term *term, Node mode) {
    Node a = term->operand[0], b = term->operand[1];
    if (term->op == OP_MOD)
        return minus(graph, a, times(graph, b, mode));
    return term->op == OP_ABS ? choose(graph, mode, unary(graph, OP_NEGATE, a), a)
                              : choose(graph, mode, a, b);
}

NodeList modes_below(Graph *graph, const Node *roots, int count) {
    NodeList nodes = nodes_below(graph, roots, count), modes = {0};
    for (int i = 0; i < nodes.count; i++) {
        Term term = term_of(graph, nodes.items[i]);
        if (!(term.uses & USES_MOTION))
            continue;
        if (op_is_comparison(term.op) || term.op == OP_FLOOR || term.op == OP_PIECE)
            node_include(graph, &modes, nodes.items[i]);
        else if (term.op >= OP_ABS && term.op <= OP_MOD)
            node_include(graph, &modes, switch_mode(graph, &term));
    }
    free(nodes.items);
    return modes;
}
