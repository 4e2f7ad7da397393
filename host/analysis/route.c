#include "analysis/route.h"

#include "expr/transform.h"
#include "model/chain.h"
#include "model/events.h"
#include "model/structure.h"

#include <math.h>
#include <string.h>

static bool has_infected_stays(const Model *model) {
    return (model->stages & model->infected) != 0;
}

bool read_route(const Call *call, Route *route) {
    Model *model = call->plan->model;
    Error *error = call->plan->error;
    const Syntax *method = call_option(call, "method"), *resident = call_option(call, "resident");
    NameList names = split_words(&call->plan->graph->arena, "floquet fourier quadrature");
    int index = method && method->kind == SYNTAX_NAME ? name_index(&names, method->name) : -1;
    if (resident && (resident->kind != SYNTAX_NAME || !same(resident->name, "orbit") ||
                     !call_option(call, "infected")))
        return FAIL_SYNTAX(error, resident, "write %s(infected=INVADER, resident=orbit)",
                           call->name);
    if (method && index < 0)
        return FAIL_SYNTAX(error, method, "the method is floquet, fourier or quadrature");
    if (method && index != ROUTE_FLOQUET && is_discrete(model))
        return FAIL_SYNTAX(error, method, "in discrete time there is only method=floquet");
    *route = method ? (Route)index : has_infected_stays(model) ? ROUTE_FASTEST : ROUTE_FLOQUET;
    if (!model->infected && (model->stages || *route != ROUTE_FLOQUET))
        return FAIL_SYNTAX(error, call->syntax,
                           "with %s, %s needs the states listed under 'infected'",
                           model->stages ? "stays" : "this method", call->name);
    return !is_aperiodic(model) ||
           FAIL_SYNTAX(error, call->syntax,
                       "%s needs constant or periodic coefficients, but this model uses t and "
                       "has no 'period'; frozen(%s) holds them at the start",
                       call->name, call->name);
}

/* NaN if it depends on an axis. */
static double fixed_value(const Plan *plan, Node node) {
    for (int pass = 0; pass <= plan->model->parameters.count; pass++)
        node = substitute(plan->graph, node, OP_PARAMETER, plan->definitions);
    return is_constant(plan->graph, node) ? term_of(plan->graph, node).value : NAN;
}

/* The kernel depends on the lengths, so they must be known now, and guards hold them to it. */
static bool make_chains(const Call *call, StateSet block, Tangent *tangent) {
    Model *model = call->plan->model;
    Graph *graph = &model->graph;
    int *lengths = NEW(&graph->arena, int, model->flows.count);
    double rows = state_count(block & ~model->stages & ~model->readings);
    for (int i = 0; i < model->flows.count; i++) {
        const Flow *flow = &model->flows.items[i];
        if (!is_stay(flow) || !has_state(block, flow->from))
            continue;
        double shape = fixed_value(call->plan, flow->shape);
        rows += shape >= 1 && shape == floor(shape) ? shape : INFINITY;
        lengths[i] = rows <= MAX_LINEAR_STATES ? (int)shape : 0;
        Node holds =
            binary(graph, OP_AND, binary(graph, OP_EQUAL, flow->shape, constant(graph, shape)),
                   binary(graph, OP_GREATER, flow->mean, ZERO));
        add_guard(model, &tangent->guards,
                  (Guard){holds, STATUS_INVALID,
                          "method=floquet needs stays of some length, and one shape for each",
                          NULL});
    }
    if (rows > MAX_LINEAR_STATES || reads_by_age(model, &tangent->linear))
        return FAIL_SYNTAX(
            call->plan->error, call_option(call, "method"),
            "method=floquet writes each stay as a chain of states, so it needs whole shapes that "
            "are not "
            "axes, at most %d states in all, and no by_age(); use fourier or quadrature",
            MAX_LINEAR_STATES);
    tangent->linear = with_chains(model, &tangent->linear, lengths);
    return true;
}

/* To an invader, a case of the resident is one more susceptible. */
static void count_takeovers(Model *model, StateSet invader) {
    Graph *graph = &model->graph;
    for (int i = 0; i < model->states.count; i++) {
        State *state = &model->states.items[i];
        if (!has_state(invader, i))
            continue;
        state->gain = state->rest = ZERO;
        for (int f = 0; f < model->flows.count; f++) {
            const Flow *flow = &model->flows.items[f];
            bool is_new =
                flow->counts_as_infection || has_state(model->infected & ~invader, flow->from);
            Node *sum = flow->to == i && is_new ? &state->gain : &state->rest;
            if (flow->from == i || flow->to == i)
                *sum = binary(graph, flow->to == i ? OP_ADD : OP_SUBTRACT, *sum, flow->rate);
        }
    }
}

static Linear linearise_for(const Call *call, StateSet block, StateSet zeroed, bool is_ordinary) {
    Model *model = call->plan->model;
    State kept[MAX_STATES];
    size_t bytes = (size_t)model->states.count * sizeof(State);
    memcpy(kept, model->states.items, bytes);
    if (call_option(call, "resident") && model->has_flows)
        count_takeovers(model, block);
    Linear linear = (is_ordinary ? linearise : linearise_renewal)(model, block, zeroed);
    memcpy(model->states.items, kept, bytes);
    return linear;
}

bool read_linear(const Call *call, Tangent *tangent, Route *route) {
    Model *model = call->plan->model;
    const Syntax *only = call_option(call, "infected");
    StateSet zeroed = linearised_states(model), block = only ? 0 : zeroed;
    if (!read_route(call, route) ||
        (only && !call_states(call, only, model->infected, "an infected state", &block)))
        return false;
    zeroed = call_option(call, "resident") ? block : zeroed;
    if (state_count(block & ~model->readings) > MAX_LINEAR_STATES)
        return FAIL_SYNTAX(call->plan->error, call->syntax, "%s takes at most %d states",
                           call->name, MAX_LINEAR_STATES);
    bool is_ordinary = *route == ROUTE_FLOQUET && !has_infected_stays(model);
    if (!is_ordinary && is_set_by_events(model, block))
        return FAIL_SYNTAX(call->plan->error, call->syntax,
                           "with an event that sets an infected state, %s needs method=floquet and "
                           "no stays; a whole shape can be written as a chain of states",
                           call->name);
    *tangent =
        (Tangent){.linear = linearise_for(call, block, zeroed, is_ordinary), .zeroed = zeroed};
    return is_ordinary || *route != ROUTE_FLOQUET || make_chains(call, block, tangent);
}

bool read_ordinary(const Call *call, Tangent *tangent) {
    Route route = ROUTE_FLOQUET;
    if (has_infected_stays(call->plan->model))
        return FAIL_SYNTAX(call->plan->error, call->syntax,
                           "%s is not available with a stay among the infected states; "
                           "a whole shape can be written as a chain of states",
                           call->name);
    return read_linear(call, tangent, &route) &&
           (route == ROUTE_FLOQUET ||
            FAIL_SYNTAX(call->plan->error, call->syntax, "%s has only method=floquet", call->name));
}
