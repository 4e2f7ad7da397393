#include "model/structure.h"

#include "base/text.h"
#include "expr/derive.h"
#include "expr/evaluate.h"
#include "expr/switch.h"
#include "expr/transform.h"
#include "model/events.h"

#include <stdlib.h>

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

Node *no_state_values(Model *model) {
    int count = model->states.count > MAX_STATES ? model->states.count : MAX_STATES;
    Node *values = NEW(&model->graph.arena, Node, count);
    for (int i = 0; i < count; i++)
        values[i] = NO_NODE;
    return values;
}

bool *infected_marks(Model *model) {
    bool *marks = NEW(&model->graph.arena, bool, model->states.count);
    for (int i = 0; i < model->states.count; i++)
        marks[i] = is_infected(model, i);
    return marks;
}

int mark_count(const Model *model, const bool *marks) {
    int count = 0;
    for (int i = 0; i < model->states.count; i++)
        count += marks[i];
    return count;
}

static Node drop_infected(Graph *graph, Node node, const Term *term, const void *model) {
    if (!node_uses(graph, node, USES(OP_STATE)))
        return node;
    return term->op == OP_STATE && is_infected(model, term->index) ? ZERO : NO_NODE;
}

void all_without_infection(Model *model, Node *nodes, int count) {
    rewrite_all(&model->graph, nodes, count, drop_infected, model);
}

Node without_infection(Model *model, Node node) {
    all_without_infection(model, &node, 1);
    return node;
}

Node *changes_without_infection(Model *model) {
    Node *changes = no_state_values(model);
    for (int i = 0; i < model->states.count; i++)
        changes[i] = state_change(model, i);
    all_without_infection(model, changes, model->states.count);
    return changes;
}

bool *mark_influences(Model *model, const Node *changes, const Node *roots, int count) {
    Graph *graph = &model->graph;
    bool *marks = NEW(&graph->arena, bool, model->states.count),
         *seen = allocate((size_t)graph->terms.count, sizeof(bool));
    Arena scratch = {0};
    NodeList open = {0};
    for (int i = 0; i < count; i++)
        PUSH(&scratch, open, roots[i]);
    for (int next = 0; next < open.count; next++) {
        Term term = term_of(graph, open.items[next]);
        if (seen[open.items[next]] || !(term.uses & USES(OP_STATE)))
            continue;
        seen[open.items[next]] = true;
        if (term.op == OP_STATE && !is_infected(model, term.index)) {
            marks[term.index] = true;
            PUSH(&scratch, open, changes[term.index]);
        }
        for (int k = 0; k < op_arity(term.op); k++)
            PUSH(&scratch, open, term.operand[k]);
    }
    arena_free(&scratch);
    free(seen);
    return marks;
}

static Node decide_switch(Graph *graph, Node node, const Term *term, const void *context) {
    return op_is_discrete(term->op) ? substitute(graph, node, OP_STATE, context) : NO_NODE;
}

void slopes_along(Model *model, Node *roots, int count, const Node *direction, double tilt) {
    Graph *graph = &model->graph;
    Node *tiny = no_state_values(model);
    for (int i = 0; i < model->states.count; i++)
        tiny[i] = is_infected(model, i) ? constant(graph, 1e-100 * (1 + tilt * arbitrary_number(i)))
                                        : NO_NODE;
    derive_along(graph, roots, count, direction);
    rewrite_all(graph, roots, count, decide_switch, tiny);
    all_without_infection(model, roots, count);
}

bool has_infected_switch(Model *model, const NodeList *nodes) {
    NodeList modes = modes_below(&model->graph, nodes->items, nodes->count);
    for (int i = 0; i < modes.count; i++)
        if (without_infection(model, modes.items[i]) != modes.items[i])
            return true;
    return false;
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
