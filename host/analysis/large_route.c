#include "analysis/large_route.h"

#include "model/large_free.h"
#include "model/linear.h"
#include "model/structure.h"

#include <stdlib.h>

/* The fewest infected states at which the large route wins in `bench/run --only crossover`, and at
 * which it wins by so much that it is taken even without a stiff method behind it. */
enum { CROSSOVER = 6, LONE_CROSSOVER = 12 };

static bool is_asked_for(const char *route) {
    const char *choice = getenv("FLOQSCAN_ROUTE");
    return choice && same(choice, route);
}

bool starts_with_matrices(void) {
    return is_asked_for("matrices");
}

static bool is_forced_large(void) {
    return is_asked_for("vectors") || starts_with_matrices();
}

static bool can_tape(const Model *model) {
    return !model->stages && !is_discrete(model);
}

static bool find_free_state(Model *model, LargeFree *free_state) {
    NodeList rates = {0};
    Error ignored;
    for (int i = 0; i < model->states.count; i++)
        PUSH(&model->graph.arena, rates,
             is_infected(model, i) ? model->states.items[i].derivative : ZERO);
    return model->infected && can_tape(model) &&
           plan_large_free(model, &rates, free_state, &ignored);
}

bool suits_large_route(Model *model) {
    LargeFree free_state;
    return find_free_state(model, &free_state);
}

static bool has_plain_options(const Call *call) {
    return !call_option(call, "method") && !call_option(call, "resident");
}

bool needs_large_route(const Call *call) {
    const Model *model = call->plan->model;
    bool is_beyond =
        state_count(model->infected) > MAX_LINEAR_STATES && !call_option(call, "infected");
    return model->is_oversize || (is_beyond && can_tape(model)) ||
           (is_forced_large() && has_groups(model) && can_tape(model) && model->infected &&
            has_plain_options(call));
}

/* Survival on the large route cannot follow a season of the uninfected, or a pulse, backward. */
static bool is_faster(const Call *call, int crossover, LargeFree *free_state) {
    Model *model = call->plan->model;
    return has_groups(model) && state_count(model->infected) >= crossover &&
           !is_asked_for("registers") && has_plain_options(call) &&
           find_free_state(model, free_state) && !free_state->is_periodic &&
           model->events.count == 0;
}

bool takes_large_route(const Call *call) {
    LargeFree free_state;
    return needs_large_route(call) || is_faster(call, LONE_CROSSOVER, &free_state);
}

/* A disease-free state that has to be solved for would be solved for twice. */
bool tries_large_route_first(const Call *call) {
    LargeFree free_state;
    return !needs_large_route(call) && is_faster(call, CROSSOVER, &free_state) &&
           free_state.solved.count == 0 &&
           state_count(call->plan->model->infected) <= MAX_LINEAR_STATES;
}

/* An outbreak is one vector on either route, and registers win wherever it fits them. */
bool runs_from_tape(const Model *model) {
    return model->is_oversize || (is_forced_large() && has_groups(model) && can_tape(model));
}
