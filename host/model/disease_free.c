#include "model/disease_free.h"

#include "expr/derive.h"
#include "expr/evaluate.h"
#include "expr/transform.h"
#include "model/events.h"
#include "model/group.h"
#include "model/stages.h"
#include "model/structure.h"

#include <math.h>

/* The uninfected states from which individuals reach an infected one without recovering: those
 * of its own group, if there are any. */
static StateSet sources_of(Model *model, int infected) {
    Links links = transfer_links(model);
    Links back = reversed(&links);
    for (int i = 0; i < model->states.count; i++)
        if (!has_state(model->infected, i))
            back.next[i] = 0;
    StateSet sources = reachable(&back, STATE_BIT(infected)) & ~model->infected, near = 0;
    for (int i = 0; i < model->states.count; i++)
        near |= has_state(sources, i) && share_groups(model, i, infected) ? STATE_BIT(i) : 0;
    return near ? near : sources;
}

/* Whether individuals end up alike from each source: all leave, or all mix in the same states. */
static bool sources_are_forgotten(Model *model, StateSet sources) {
    Links links = {{0}};
    StateSet exits = 0, common = all_states(model), any = 0;
    for (int i = 0; i < model->flows.count; i++) {
        const Flow *flow = &model->flows.items[i];
        if (flow->from == OUTSIDE || without_states(model, flow->rate, model->infected) == ZERO)
            continue;
        links.next[flow->from] |= STATE_BIT(flow->to);
        exits |= flow->to == OUTSIDE ? STATE_BIT(flow->from) : 0;
    }
    for (int i = 0; i < model->states.count; i++)
        if (has_state(sources, i))
            any |= reachable(&links, STATE_BIT(i));
    bool all_leave = true;
    for (int i = 0; i < model->states.count; i++)
        if (has_state(any, i)) {
            all_leave &= (reachable(&links, STATE_BIT(i)) & exits) != 0;
            common &= reachable(&links, STATE_BIT(i));
        }
    return all_leave || common != 0;
}

static bool return_initial_infected(Model *model, FreeState *free_state, Error *error) {
    for (int i = 0; i < model->states.count; i++) {
        const State *state = &model->states.items[i];
        StateSet sources = has_state(model->infected, i) ? sources_of(model, i) : 0;
        if (state->initial == ZERO || !(sources & free_state->states))
            continue;
        if (state_count(sources) > 1 && !sources_are_forgotten(model, sources))
            return FAIL_AT(error, &state->declared,
                           "those who start in %s could have come from any of %s; give the "
                           "disease-free state as 'disease_free: {STATE: value, ...}'",
                           state->name, state_names(model, sources));
        Node *value = &free_state->value[first_state(sources & free_state->states)];
        *value = plus(&model->graph, *value, state->initial);
    }
    return true;
}

/* Eliminates with pivoting, and returns whether a pivot vanishes. */
static bool is_singular(double matrix[MAX_STATES][MAX_STATES], int size) {
    for (int k = 0; k < size; k++) {
        int pivot = k;
        for (int i = k; i < size; i++)
            pivot = fabs(matrix[i][k]) > fabs(matrix[pivot][k]) ? i : pivot;
        if (matrix[pivot][k] == 0)
            return true;
        for (int j = k; j < size; j++) {
            double kept = matrix[k][j];
            matrix[k][j] = matrix[pivot][j];
            matrix[pivot][j] = kept;
        }
        for (int i = k + 1; i < size; i++)
            for (int j = size - 1; j > k; j--) {
                double change = matrix[i][k] / matrix[k][k] * matrix[k][j];
                bool cancels = fabs(matrix[i][j] - change) <= 1e-11 * fabs(change);
                matrix[i][j] = cancels ? 0 : matrix[i][j] - change;
            }
    }
    return false;
}

/* A conserved total makes the Jacobian singular at every state. */
static bool has_conserved_total(Model *model, StateSet states) {
    Graph *graph = &model->graph;
    double jacobian[MAX_STATES][MAX_STATES] = {{0}};
    int row = 0;
    for (int i = 0; i < model->states.count; i++) {
        if (!has_state(states, i))
            continue;
        Node derivative = without_states(model, state_change(model, i), model->infected);
        for (int j = 0, column = 0; j < model->states.count; j++)
            if (has_state(states, j))
                jacobian[row][column++] =
                    fingerprint(graph, derive(graph, derivative, leaf(graph, OP_STATE, j)));
        row++;
    }
    return is_singular(jacobian, row);
}

static bool refuse_guess(Model *model, int state, StateSet states, Error *error) {
    return FAIL_AT(error, &model->states.items[state].declared,
                   "without infection a total of %s is conserved, and its value would be a guess; "
                   "give the disease-free state as 'disease_free: {STATE: value, ...}'",
                   state_names(model, states));
}

/* Births that vanish faster than the population does make extinction a second attractor. */
static bool has_allee_effect(Model *model, StateSet states) {
    Graph *graph = &model->graph;
    for (int i = 0; i < model->flows.count; i++) {
        const Flow *flow = &model->flows.items[i];
        Node rate = without_states(model, flow->rate, model->infected);
        bool is_slow = flow->from == OUTSIDE && has_state(states, flow->to) &&
                       (states_in(model, rate) & states) &&
                       fingerprint(graph, without_states(model, rate, states)) == 0;
        for (int j = 0; is_slow && j < model->states.count; j++) {
            Node slope = derive(graph, rate, leaf(graph, OP_STATE, j));
            is_slow = !has_state(states, j) ||
                      !(fabs(fingerprint(graph, without_states(model, slope, states))) > 0);
        }
        if (is_slow)
            return true;
    }
    return false;
}

static bool check_no_guess(Model *model, StateSet states, Error *error) {
    bool starts_infected = false;
    for (int i = 0; i < model->states.count; i++) {
        const State *state = &model->states.items[i];
        starts_infected |= has_state(model->infected, i) && state->initial != ZERO;
        bool own[MAX_STATES] = {false};
        mark_leaves(&model->graph, state->initial, OP_FREE_STATE, own);
        StateSet others = own[i] ? with_influences(model, STATE_BIT(i), model->infected) : 0;
        if (has_state(states & others, i) && has_conserved_total(model, others))
            return refuse_guess(model, i, others, error);
        if (has_state(states & others, i) && has_allee_effect(model, others))
            return FAIL_AT(error, &state->declared,
                           "whether %s persists may depend on where it starts; give it a "
                           "number as its initial value, or give 'disease_free'",
                           state->name);
    }
    if (!model->has_flows && starts_infected && states && has_conserved_total(model, states))
        return refuse_guess(model, first_state(states), states, error);
    return true;
}

static void split_solved(Model *model, FreeState *free_state) {
    Graph *graph = &model->graph;
    Node fixed[MAX_STATES], ones[MAX_STATES];
    for (int i = 0; i < MAX_STATES; i++)
        ones[i] = ONE;
    for (int i = 0; i < model->states.count; i++) {
        Node change = without_states(model, state_change(model, i), model->infected);
        bool solved = has_state(free_state->states, i) && change != ZERO;
        free_state->is_periodic |= solved && node_uses(graph, change, USES(OP_TIME));
        free_state->value[i] = substitute(graph, free_state->value[i], OP_FREE_STATE, ones);
        free_state->derivative[i] =
            solved ? without_states(model, model->states.items[i].derivative, model->infected)
                   : ZERO;
        free_state->solved |= solved ? STATE_BIT(i) : 0;
        fixed[i] = solved ? NO_NODE : free_state->value[i];
    }
    for (int i = 0; i < model->states.count; i++)
        free_state->derivative[i] = substitute(graph, free_state->derivative[i], OP_STATE, fixed);
}

/* A state that never changes keeps its initial value, so that value must be known beforehand. */
static bool check_fixed_values(Model *model, const FreeState *free_state, Error *error) {
    for (int i = 0; i < model->states.count; i++) {
        const State *state = &model->states.items[i];
        if (has_state(free_state->states & ~free_state->solved, i) &&
            node_uses(&model->graph, state->initial, USES(OP_FREE_STATE)))
            return refuse_guess(model, i, STATE_BIT(i), error);
    }
    return true;
}

bool is_seasonal_when_free(Model *model, int state) {
    StateSet causes = with_influences(model, STATE_BIT(state), model->infected);
    for (int i = 0; i < model->states.count; i++)
        if (has_state(causes, i) &&
            node_uses(&model->graph, without_states(model, state_change(model, i), model->infected),
                      USES(OP_TIME)))
            return true;
    return false;
}

/* An uninfected stage is taken in its steady state, which the seasons would disturb. */
static bool check_steady_stages(Model *model, const FreeState *free_state, Error *error) {
    for (int i = 0; i < model->states.count; i++)
        if (has_state(model->stages & free_state->states, i) &&
            without_states(model, stage_inflow(model, i), model->infected) != ZERO &&
            is_seasonal_when_free(model, i))
            return FAIL_AT(error, &model->states.items[i].declared,
                           "a seasonal disease-free state that passes through a stay, as in %s, is "
                           "not supported; write that stay as a chain of states",
                           model->states.items[i].name);
    return true;
}

bool plan_free_state(Model *model, StateSet wanted, FreeState *free_state, Error *error) {
    *free_state = (FreeState){.states = with_influences(model, wanted, model->infected)};
    for (int i = 0; i < model->states.count; i++) {
        const State *state = &model->states.items[i];
        if (!has_state(model->infected, i))
            free_state->value[i] = model->has_given_free ? state->given_free : state->initial;
    }
    if (!check_steady_stages(model, free_state, error))
        return false;
    if (model->has_given_free)
        return true;
    if (!check_no_guess(model, free_state->states, error) ||
        !return_initial_infected(model, free_state, error))
        return false;
    split_solved(model, free_state);
    if (is_discrete(model) && free_state->solved)
        return FAIL_AT(error, &model->states.items[first_state(free_state->solved)].declared,
                       "this state changes without infection; in discrete time, give the "
                       "disease-free state as 'disease_free: {STATE: value, ...}'");
    return check_fixed_values(model, free_state, error);
}
