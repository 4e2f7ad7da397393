#include "analysis/symbolic.h"

#include "analysis/needs.h"
#include "expr/derive.h"
#include "expr/transform.h"

#include <stdlib.h>

/* Puts its input for each result that is only guarded. */
static Node unguarded(Plan *plan, Node node) {
    Node *inputs = allocate((size_t)plan->result_names.count, sizeof(Node));
    for (int r = 0; r < plan->result_names.count; r++)
        inputs[r] = NO_NODE;
    for (int s = 0; s < plan->solves.count; s++) {
        const Solve *solve = &plan->solves.items[s];
        for (int r = 0; only_guards(solve) && r < solve->results.count; r++)
            inputs[solve->results.items[r]] =
                substitute(plan->graph, solve->inputs.items[r], OP_RESULT, inputs);
    }
    node = substitute(plan->graph, node, OP_RESULT, inputs);
    free(inputs);
    return node;
}

/* derive() does not say where a switch has a kink or a jump. */
static bool is_smooth_along(const Plan *plan, Node root, int axis) {
    AxisSet *felt = axes_felt(plan);
    NodeList nodes = nodes_below(plan->graph, &root, 1);
    bool is_smooth = true;
    for (int i = 0; is_smooth && i < nodes.count; i++) {
        Term term = term_of(plan->graph, nodes.items[i]);
        if (term.op == OP_AXIS || (term.op >= OP_NEGATE && term.op <= OP_POWER) ||
            op_is_smooth_function(term.op))
            continue;
        Node decisive = term.op == OP_IF ? term.operand[0] : nodes.items[i];
        is_smooth = !(axes_of(plan, decisive, felt) & axis_bit(axis));
    }
    free(nodes.items);
    free(felt);
    return is_smooth;
}

Node symbolic_slope(Plan *plan, Node body, int axis, Node place) {
    body = unguarded(plan, body);
    if (!is_smooth_along(plan, body, axis))
        return NO_NODE;
    Node places[AXIS_LEAVES];
    for (int a = 0; a < AXIS_LEAVES; a++)
        places[a] = a == axis ? place : NO_NODE;
    Node slope = derive(plan->graph, body, leaf(plan->graph, OP_AXIS, axis));
    return substitute(plan->graph, slope, OP_AXIS, places);
}
