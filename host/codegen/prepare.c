#include "codegen/prepare.h"

#include "expr/switch.h"
#include "expr/transform.h"

#include <math.h>

enum { HIGHEST_MULTIPLIED_POWER = 1 << 20 };

bool whole_exponent(const Graph *graph, Node exponent, int *power) {
    double value = term_of(graph, exponent).value;
    if (!is_constant(graph, exponent) || value != floor(value) ||
        fabs(value) > HIGHEST_MULTIPLIED_POWER)
        return false;
    *power = (int)value;
    return true;
}

static Node repeated_product(Graph *graph, Node base, int power) {
    if (power <= 0)
        return power ? over(graph, ONE, repeated_product(graph, base, -power)) : ONE;
    Node half = repeated_product(graph, base, power / 2);
    return times(graph, times(graph, half, half), power % 2 ? base : ONE);
}

/* Leaves only the operations that have a recurrence, and makes each as cheap as it can be. */
static Node prepare_rule(Graph *graph, Node node, const Term *term, const void *context) {
    (void)context;
    Node a = term->operand[0], b = term->operand[1];
    int power = 0;
    if (!moves(graph, node))
        return node;
    if (term->op >= OP_ABS && term->op <= OP_MOD && term->op != OP_FLOOR)
        return in_mode(graph, term, switch_mode(graph, term));
    if (term->op == OP_DIVIDE && !moves(graph, b) && !graph->is_discrete)
        return times(graph, a, over(graph, ONE, b));
    if (term->op == OP_POWER && moves(graph, b))
        return unary(graph, OP_EXP, times(graph, b, unary(graph, OP_LOG, a)));
    if (term->op == OP_POWER && whole_exponent(graph, b, &power))
        return repeated_product(graph, a, power);
    return NO_NODE;
}

Node prepared(Graph *graph, Node node) {
    return rewrite(graph, node, prepare_rule, NULL);
}

void prepare_in_place(Graph *graph, Node *nodes, int count) {
    rewrite_all(graph, nodes, count, prepare_rule, NULL);
}

static bool moves_with_time_alone(const Graph *graph, Node node) {
    return (term_of(graph, node).uses & USES_MOTION) == USES(OP_TIME);
}

/* The size that the terms of a sum of waves have before they cancel. */
static Node magnitude_rule(Graph *graph, Node node, const Term *term, const void *context) {
    (void)context;
    Node a = term->operand[0], b = term->operand[1];
    if (!moves(graph, node))
        return unary(graph, OP_ABS, node);
    if (term->op == OP_ADD || term->op == OP_SUBTRACT || term->op == OP_NEGATE)
        return plus(graph, a, b);
    if (term->op == OP_MULTIPLY)
        return NO_NODE;
    if ((term->op == OP_DIVIDE || term->op == OP_POWER) &&
        !moves(graph, term_of(graph, node).operand[1]))
        return binary(graph, term->op == OP_DIVIDE ? OP_RATIO : OP_POWER, a, b);
    return term->op == OP_SIN || term->op == OP_COS ? ONE : ZERO;
}

/* Whether a switch could hold it at zero for a while. */
static bool may_rest(Graph *graph, Node node) {
    NodeList modes = modes_below(graph, &node, 1);
    for (int i = 0; i < modes.count; i++)
        if (term_of(graph, modes.items[i]).op != OP_FLOOR)
            return true;
    return false;
}

/* Two shapes of season that have no usable series as written. A logistic step overflows where its
 * tanh does not. A base that touches zero is raised by its own rounding error, which moves the
 * singularity of the power off the path. */
static Node tame_rule(Graph *graph, Node node, const Term *term, const void *context) {
    (void)node;
    (void)context;
    Node a = term->operand[0], b = term->operand[1];
    int power = 0;
    bool is_root =
        term->op == OP_SQRT || (term->op == OP_POWER && !whole_exponent(graph, b, &power));
    if (is_root && moves_with_time_alone(graph, a) && !may_rest(graph, a)) {
        Node lift = times(graph, constant(graph, 1e-15), rewrite(graph, a, magnitude_rule, NULL));
        return binary(graph, term->op, plus(graph, a, lift), b);
    }
    Term sum = term_of(graph, b);
    Term other = term_of(graph, sum.operand[sum.operand[0] == ONE]);
    if (term->op != OP_DIVIDE || sum.op != OP_ADD ||
        (sum.operand[0] != ONE && sum.operand[1] != ONE) || other.op != OP_EXP ||
        !moves_with_time_alone(graph, b))
        return NO_NODE;
    Node half = constant(graph, 0.5);
    Node step = minus(graph, ONE, unary(graph, OP_TANH, times(graph, half, other.operand[0])));
    return times(graph, a, times(graph, half, step));
}

NodeList tamed(Graph *graph, const NodeList *nodes) {
    NodeList result = {0};
    for (int i = 0; i < nodes->count; i++)
        PUSH(&graph->arena, result, nodes->items[i]);
    rewrite_all(graph, result.items, result.count, tame_rule, NULL);
    return result;
}
