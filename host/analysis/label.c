#include "analysis/label.h"

#include <math.h>

void put_label(Plan *plan, Node node, Label label) {
    label.node = node;
    if (!is_constant(plan->graph, node))
        PUSH(&plan->graph->arena, plan->labels, label);
}

static Label own_label(const Plan *plan, Node node) {
    for (int i = plan->labels.count - 1; i >= 0; i--)
        if (plan->labels.items[i].node == node)
            return plan->labels.items[i];
    return (Label){node, "", "", NAN, false};
}

/* The difference of two values of one quantity has its unit, and changes its meaning at 0. */
Label label_of(const Plan *plan, Node node) {
    Label label = own_label(plan, node);
    Term term = term_of(plan->graph, node);
    if (*label.quantity || term.op != OP_SUBTRACT)
        return label;
    Label left = own_label(plan, term.operand[0]), right = own_label(plan, term.operand[1]);
    if (*left.quantity && same(left.quantity, right.quantity))
        return (Label){node, "", left.unit, 0, left.is_count && right.is_count};
    return label;
}
