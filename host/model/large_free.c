#include "model/large_free.h"

#include "expr/transform.h"
#include "model/family.h"
#include "model/group.h"

static const char advice[] = "give the disease-free state as 'disease_free: {STATE: value, ...}'";

/* The families that are renewed: all leave in the end, and births do not depend on the states.
 * Where such a family starts makes no difference. */
static StateSet renewed_families(Model *model) {
    StateSet leaving = 0, breeding = 0;
    for (int i = 0; model->has_flows && i < model->flows.count; i++) {
        const Flow *flow = &model->flows.items[i];
        if (flow->to == OUTSIDE)
            leaving |= family_bit(model, flow->from);
        if (flow->from == OUTSIDE && node_uses(&model->graph, flow->rate, USES(OP_STATE)))
            breeding |= family_bit(model, flow->to);
    }
    return leaving & ~breeding;
}

/* The uninfected families from which individuals reach this one without recovering. */
static StateSet sources_of(const Model *model, const Links *back, int state) {
    StateSet infected = infected_families(model);
    Links among = *back;
    for (int f = 0; f < model->families.count; f++)
        among.next[f] = has_state(infected, f) ? among.next[f] : 0;
    return reachable(&among, family_bit(model, state)) & ~infected;
}

static bool return_cases(Model *model, int state, StateSet sources, StateSet renewed,
                         LargeFree *free_state, Error *error) {
    int home = OUTSIDE, count = 0;
    for (int i = model->states.count - 1; i >= 0; i--)
        if ((sources & family_bit(model, i)) && share_groups(model, i, state)) {
            home = free_state->matters[i] ? i : home;
            count++;
        }
    if (home == OUTSIDE)
        return true;
    if (count > 1 && (sources & ~renewed))
        return FAIL_AT(error, &model->states.items[state].declared,
                       "those who start in %s could have come from any of %s; %s",
                       model->states.items[state].name, family_names(model, sources), advice);
    free_state->value[home] =
        plus(&model->graph, free_state->value[home], model->states.items[state].initial);
    return true;
}

static bool return_initial_infected(Model *model, StateSet renewed, LargeFree *free_state,
                                    Error *error) {
    Links links = family_movements(model), back = reversed(&links);
    for (int i = 0; i < model->states.count; i++)
        if (is_infected(model, i) && model->states.items[i].initial != ZERO &&
            !return_cases(model, i, sources_of(model, &back, i), renewed, free_state, error))
            return false;
    return true;
}

static bool split_solved(Model *model, const Node *changes, StateSet renewed, LargeFree *free_state,
                         Error *error) {
    Graph *graph = &model->graph;
    Node *ones = no_state_values(model);
    for (int i = 0; i < model->states.count; i++) {
        const State *state = &model->states.items[i];
        ones[i] = ONE;
        if (free_state->matters[i] && node_uses(graph, state->initial, USES(OP_FREE_STATE)) &&
            (changes[i] == ZERO || !(renewed & family_bit(model, i))))
            return FAIL_AT(error, &state->declared,
                           "the disease-free value of %s may depend on where it starts; %s",
                           state->name, advice);
        if (!free_state->matters[i] || changes[i] == ZERO)
            continue;
        PUSH(&graph->arena, free_state->solved, i);
        free_state->is_periodic |= node_uses(graph, changes[i], USES(OP_TIME));
    }
    substitute_all(graph, free_state->value, model->states.count, OP_FREE_STATE, ones);
    return !free_state->is_periodic || model->period != NO_NODE ||
           FAIL_AT(error, &model->states.items[free_state->solved.items[0]].declared,
                   "without infection the states change with t, but the model has no 'period', so "
                   "it has no disease-free state");
}

bool plan_large_free(Model *model, const NodeList *users, LargeFree *free_state, Error *error) {
    const Node *changes = changes_without_infection(model);
    *free_state =
        (LargeFree){.matters = mark_influences(model, changes, users->items, users->count),
                    .value = no_state_values(model)};
    for (int i = 0; i < model->states.count; i++) {
        const State *state = &model->states.items[i];
        free_state->value[i] = is_infected(model, i)   ? ZERO
                               : model->has_given_free ? state->given_free
                                                       : state->initial;
    }
    if (model->has_given_free)
        return true;
    StateSet renewed = renewed_families(model);
    return return_initial_infected(model, renewed, free_state, error) &&
           split_solved(model, changes, renewed, free_state, error);
}
