#include "model/birth_death.h"

#include "base/text.h"
#include "expr/transform.h"
#include "model/structure.h"

static bool touches(const Flow *flow, int state) {
    return flow->from == state || flow->to == state;
}

/* In the count, if the state never changes or only trades individuals with the infected. */
static Node value_of(Model *model, const Node *initial, int state, int infected) {
    Graph *graph = &model->graph;
    bool changes = false, trades = true;
    for (int i = 0; i < model->flows.count; i++) {
        changes |= touches(&model->flows.items[i], state);
        trades &=
            touches(&model->flows.items[i], state) == touches(&model->flows.items[i], infected);
    }
    Node count = leaf(graph, OP_HELD, 0);
    if (state == infected || !changes)
        return state == infected ? count : initial[state];
    return trades ? minus(graph, plus(graph, initial[state], initial[infected]), count) : NO_NODE;
}

const char *find_birth_death(Model *model, const Node *initial, BirthDeath *chain) {
    Graph *graph = &model->graph;
    if (!model->has_flows || model->stages || model->events.count)
        return !model->has_flows ? "this model has no flows" : "this model has stays or events";
    if (state_count(model->infected) != 1)
        return arena_format(&graph->arena, "this model has %d infected states",
                            state_count(model->infected));
    *chain = (BirthDeath){.state = first_state(model->infected), .up = ZERO, .down = ZERO};
    for (int i = 0; i < model->flows.count; i++) {
        const Flow *flow = &model->flows.items[i];
        Node *sum = flow->to == chain->state ? &chain->up : &chain->down;
        *sum = plus(graph, *sum, touches(flow, chain->state) ? flow->rate : ZERO);
    }
    StateSet used = states_in(model, chain->up) | states_in(model, chain->down);
    for (int i = 0; i < model->states.count; i++) {
        chain->value[i] = value_of(model, initial, i, chain->state);
        if (chain->value[i] == NO_NODE && has_state(used, i))
            return arena_format(&graph->arena, "here %s changes on its own too",
                                model->states.items[i].name);
    }
    chain->up = substitute(graph, chain->up, OP_STATE, chain->value);
    chain->down = substitute(graph, chain->down, OP_STATE, chain->value);
    return NULL;
}
