#include "analysis/monotone.h"

#include "analysis/motion.h"
#include "expr/transform.h"

#include <stdlib.h>

/* A set of factors: states that only fall, and one infected state. No factor means no state. */
typedef enum { FREE = 0, FALLING = 1, LINEAR = 2, OTHER = 4 } Form;

static Form form_of_state(const Model *model, int state) {
    if (has_state(model->infected, state))
        return LINEAR;
    for (int i = 0; i < model->flows.count; i++)
        if (model->flows.items[i].to == state)
            return OTHER;
    return FALLING;
}

static Form combine(const Term *term, const Form *forms) {
    Op op = term->op;
    Form a = forms[term->operand[0]], b = forms[term->operand[1]], c = forms[term->operand[2]];
    if (op == OP_IF && a == FREE)
        return b == c || term->operand[2] == ZERO ? b : term->operand[1] == ZERO ? c : OTHER;
    if (op == OP_MULTIPLY && !(a & b & LINEAR))
        return a | b;
    if (op == OP_ADD && (a & LINEAR) == (b & LINEAR) && a != FREE && b != FREE)
        return a | b;
    return op == OP_DIVIDE && b == FREE ? a : OTHER;
}

static Form form_of(Model *model, const Node *initial, Node expression) {
    Graph *graph = &model->graph;
    Node root = with_totals_fixed(model, initial, expression);
    NodeList nodes = nodes_below(graph, &root, 1);
    Form *forms = allocate((size_t)root + 1, sizeof(Form));
    for (int i = 0; i < nodes.count; i++) {
        Node node = nodes.items[i];
        Term term = term_of(graph, node);
        if (term.op == OP_STATE)
            forms[node] = form_of_state(model, term.index);
        else if (term.uses & USES(OP_STATE))
            forms[node] = combine(&term, forms);
    }
    Form form = forms[root];
    free(forms);
    free(nodes.items);
    return form;
}

bool follows_infected(Model *model, const Node *initial, Node expression) {
    return (form_of(model, initial, expression) | FALLING) == (LINEAR | FALLING);
}

bool depletes(const Model *model) {
    for (int i = 0; i < model->flows.count; i++) {
        const Flow *flow = &model->flows.items[i];
        if (enters_infection(model, flow) &&
            (flow->from == OUTSIDE || form_of_state(model, flow->from) != FALLING))
            return false;
    }
    return model->has_flows && (model->period == NO_NODE || model->events.count == 0);
}

bool is_monotone(Model *model, const Node *initial) {
    Graph *graph = &model->graph;
    for (int i = 0; i < model->flows.count; i++) {
        const Flow *flow = &model->flows.items[i];
        if (has_state(model->infected, flow->from)) {
            if (form_of(model, initial, flow->rate) != LINEAR ||
                divide_out(graph, flow->rate, leaf(graph, OP_STATE, flow->from)) == NO_NODE)
                return false;
        } else if (has_state(model->infected, flow->to) &&
                   !follows_infected(model, initial, flow->rate)) {
            return false;
        }
    }
    return model->has_flows && model->infected && !model->stages && model->events.count == 0;
}
