#include "model/calm.h"

#include "expr/transform.h"

enum { DATES = 24 };

typedef struct {
    Node period, strength;
} Calming;

static Node calmed_part(Graph *graph, Node node, const Calming *calming) {
    if ((term_of(graph, node).uses & USES_MOTION) != USES(OP_TIME))
        return node;
    Node sum = ZERO;
    for (int k = 0; k < DATES; k++)
        sum = plus(graph, sum,
                   at_date(graph, node,
                           times(graph, constant(graph, (k + 0.5) / DATES), calming->period)));
    Node mean = over(graph, sum, constant(graph, DATES));
    return plus(graph, times(graph, minus(graph, ONE, calming->strength), mean),
                times(graph, calming->strength, node));
}

static Node calm_operands(Graph *graph, Node node, const Term *term, const void *context) {
    Term old = term_of(graph, node);
    if (!(old.uses & USES(OP_STATE)) || op_arity(old.op) == 0)
        return NO_NODE;
    Node operands[3];
    for (int i = 0; i < 3; i++)
        operands[i] = node_uses(graph, old.operand[i], USES(OP_STATE))
                          ? term->operand[i]
                          : calmed_part(graph, old.operand[i], context);
    if (old.op != OP_IF || operands[0] == old.operand[0] ||
        node_uses(graph, old.operand[0], USES(OP_STATE)))
        return operation(graph, old.op, operands[0], operands[1], operands[2]);
    return plus(graph, times(graph, operands[0], operands[1]),
                times(graph, minus(graph, ONE, operands[0]), operands[2]));
}

Node calmed(Model *model, Node expression, Node strength) {
    Graph *graph = &model->graph;
    Calming calming = {model->period, strength};
    return node_uses(graph, expression, USES(OP_STATE))
               ? rewrite(graph, expression, calm_operands, &calming)
               : calmed_part(graph, expression, &calming);
}
