#include "analysis/monotone.h"

#include "analysis/motion.h"
#include "expr/transform.h"

#include <stdlib.h>

/* A set of factors: states that only fall, and one infected state. No factor means no state. */
typedef enum { FREE = 0, FALLING = 1, LINEAR = 2, OTHER = 4 } Form;

/* By state. Free it with free(). */
static Form *forms_of_states(const Model *model) {
    Form *forms = allocate((size_t)model->states.count, sizeof(Form));
    for (int i = 0; i < model->states.count; i++)
        forms[i] = is_infected(model, i) ? LINEAR : FALLING;
    for (int i = 0; i < model->flows.count; i++) {
        int to = model->flows.items[i].to;
        if (to != OUTSIDE && !is_infected(model, to))
            forms[to] = OTHER;
    }
    return forms;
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

/* Replaces each root by its form. */
static void find_forms(Model *model, const Node *initial, Node *roots, int count) {
    Graph *graph = &model->graph;
    all_with_totals_fixed(model, initial, roots, count);
    NodeList nodes = nodes_below(graph, roots, count);
    Form *forms = allocate((size_t)graph->terms.count, sizeof(Form)),
         *of_states = forms_of_states(model);
    for (int i = 0; i < nodes.count; i++) {
        Node node = nodes.items[i];
        Term term = term_of(graph, node);
        if (term.op == OP_STATE)
            forms[node] = of_states[term.index];
        else if (term.uses & USES(OP_STATE))
            forms[node] = combine(&term, forms);
    }
    for (int i = 0; i < count; i++)
        roots[i] = (int)forms[roots[i]];
    free(of_states);
    free(forms);
    free(nodes.items);
}

static bool is_following(int form) {
    return (form | FALLING) == (LINEAR | FALLING);
}

bool follows_infected(Model *model, const Node *initial, Node expression) {
    find_forms(model, initial, &expression, 1);
    return is_following(expression);
}

bool depletes(const Model *model) {
    Form *forms = forms_of_states(model);
    bool holds = model->has_flows && (model->period == NO_NODE || model->events.count == 0);
    for (int i = 0; holds && i < model->flows.count; i++) {
        const Flow *flow = &model->flows.items[i];
        holds = !enters_infection(model, flow) ||
                (flow->from != OUTSIDE && forms[flow->from] == FALLING);
    }
    free(forms);
    return holds;
}

bool is_monotone(Model *model, const Node *initial) {
    Graph *graph = &model->graph;
    bool holds = model->has_flows && model->infected && !model->stages && model->events.count == 0;
    int *forms = allocate((size_t)model->flows.count + 1, sizeof(int));
    for (int i = 0; i < model->flows.count; i++)
        forms[i] = model->flows.items[i].rate;
    find_forms(model, initial, forms, model->flows.count);
    for (int i = 0; holds && i < model->flows.count; i++) {
        const Flow *flow = &model->flows.items[i];
        if (is_infected(model, flow->from))
            holds = forms[i] == LINEAR &&
                    divide_out(graph, flow->rate, leaf(graph, OP_STATE, flow->from)) != NO_NODE;
        else if (is_infected(model, flow->to))
            holds = is_following(forms[i]);
    }
    free(forms);
    return holds;
}
