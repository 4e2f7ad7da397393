#include "model/structure.h"

#include "base/text.h"
#include "expr/derive.h"
#include "expr/transform.h"
#include "model/events.h"

StateSet reachable(const Links *links, StateSet from) {
    for (StateSet before = 0; before != from;) {
        before = from;
        for (int i = 0; i < MAX_STATES; i++)
            from |= has_state(from, i) ? links->next[i] : 0;
    }
    return from;
}

Links reversed(const Links *links) {
    Links back = {{0}};
    for (int i = 0; i < MAX_STATES; i++)
        for (int j = 0; j < MAX_STATES; j++)
            back.next[j] |= has_state(links->next[i], j) ? STATE_BIT(i) : 0;
    return back;
}

StateSet circle_of(const Links *links, int state) {
    Links back = reversed(links);
    return reachable(links, STATE_BIT(state)) & reachable(&back, STATE_BIT(state));
}

int state_count(StateSet set) {
    return __builtin_popcountll(set);
}

int first_state(StateSet set) {
    return __builtin_ctzll(set);
}

const char *state_names(Model *model, StateSet set) {
    Text names = {0};
    for (int i = 0; i < model->states.count; i++)
        if (has_state(set & ~model->readings, i))
            text_add(&names, "%s%s", names.length ? ", " : "", model->states.items[i].name);
    return text_finish(&names, &model->graph.arena);
}

Node sum_of_states(Model *model, StateSet set) {
    Node sum = ZERO;
    for (int i = 0; i < model->states.count; i++)
        if (has_state(set & ~model->readings, i))
            sum = plus(&model->graph, sum, leaf(&model->graph, OP_STATE, i));
    return sum;
}

StateSet states_in(const Model *model, Node node) {
    bool used[MAX_STATES] = {false};
    mark_leaves(&model->graph, node, OP_STATE, used);
    StateSet set = 0;
    for (int i = 0; i < model->states.count; i++)
        set |= used[i] ? STATE_BIT(i) : 0;
    return set;
}

Node without_states(Model *model, Node node, StateSet zeroed) {
    Node values[MAX_STATES];
    for (int i = 0; i < MAX_STATES; i++)
        values[i] = has_state(zeroed, i) ? ZERO : NO_NODE;
    return substitute(&model->graph, node, OP_STATE, values);
}

static Node decide_switch(Graph *graph, Node node, const Term *term, const void *context) {
    return op_is_discrete(term->op) ? substitute(graph, node, OP_STATE, context) : NO_NODE;
}

Node slope_near_zero(Model *model, Node expression, int state, StateSet zeroed, int leader,
                     int sign) {
    Graph *graph = &model->graph;
    Node tiny[MAX_STATES];
    for (int i = 0; i < MAX_STATES; i++)
        tiny[i] =
            has_state(zeroed, i) ? constant(graph, i == leader ? sign * 1e-60 : 1e-100) : NO_NODE;
    Node slope = derive(graph, expression, leaf(graph, OP_STATE, state));
    return without_states(model, rewrite(graph, slope, decide_switch, tiny), zeroed);
}

StateSet with_influences(Model *model, StateSet set, StateSet zeroed) {
    Links uses = {{0}};
    for (int i = 0; i < model->states.count; i++)
        uses.next[i] = states_in(model, without_states(model, state_change(model, i), zeroed));
    return reachable(&uses, set & ~zeroed);
}

static void link_linear_terms(Model *model, Links *links, int to, Node expression) {
    StateSet candidates = states_in(model, expression) & model->infected & ~STATE_BIT(to);
    for (int from = 0; from < model->states.count; from++) {
        if (!has_state(candidates, from))
            continue;
        if (slope_at_zero(model, expression, from, model->infected) != ZERO)
            links->next[from] |= STATE_BIT(to);
    }
}

Links transfer_links(Model *model) {
    Links links = {{0}};
    for (int i = 0; i < model->flows.count; i++) {
        const Flow *flow = &model->flows.items[i];
        if (flow->from != OUTSIDE)
            links.next[flow->from] |= STATE_BIT(flow->to);
    }
    for (int i = 0; !model->has_flows && i < model->states.count; i++)
        if (has_state(model->infected, i))
            link_linear_terms(model, &links, i, model->states.items[i].rest);
    return links;
}

Links infection_links(Model *model) {
    Links links = {{0}};
    for (int i = 0; i < model->states.count; i++)
        if (has_state(model->infected, i))
            link_linear_terms(model, &links, i, state_change(model, i));
    return links;
}

bool has_new_infections(const Model *model) {
    for (int i = 0; i < model->states.count; i++)
        if (model->states.items[i].gain != ZERO)
            return true;
    return false;
}
