/* With y the chances of survival, backward in time, y[j] changes by (1 - y[j])*sum of births*y[i],
 * plus each move's rate times the difference that it makes. */
#include "analysis/large_survival.h"

#include "analysis/large_system.h"
#include "analysis/large_threshold.h"
#include "expr/derive.h"
#include "expr/transform.h"
#include "model/branching.h"
#include "model/structure.h"

/* By state, in the chances. The infections that enter a state serve only to check their sign. */
typedef struct {
    Node *chance, *births, *arrivals, *exits, *infections;
} Backward;

/* A flow out of an infected state must be that state times a rate, or cases would act together. */
static void add_moves(Model *model, const Backward *backward, GuardList *guards) {
    Graph *graph = &model->graph;
    NodeList slopes = {0};
    for (int f = 0; f < model->flows.count; f++)
        PUSH(&graph->arena, slopes,
             is_infected(model, model->flows.items[f].from) ? model->flows.items[f].rate : ZERO);
    slopes_along(model, slopes.items, slopes.count, backward->chance, 0);
    for (int f = 0; f < slopes.count; f++) {
        const Flow *flow = &model->flows.items[f];
        if (slopes.items[f] == ZERO)
            continue;
        Node rate = divide_out(graph, slopes.items[f], backward->chance[flow->from]);
        if (rate == NO_NODE) {
            require_own_pace(model, flow, ZERO, guards);
            return;
        }
        backward->exits[flow->from] = plus(graph, backward->exits[flow->from], rate);
        if (flow->to != OUTSIDE)
            backward->arrivals[flow->from] = plus(graph, backward->arrivals[flow->from],
                                                  times(graph, rate, backward->chance[flow->to]));
    }
}

/* The slopes of the new infections are linear in the direction, and the births are their transpose.
 */
static void add_births(Model *model, const Backward *backward, int types) {
    Graph *graph = &model->graph;
    NodeList slopes = {0}, newborn = {0};
    for (int f = 0; f < model->flows.count; f++)
        if (enters_infection(model, &model->flows.items[f])) {
            PUSH(&graph->arena, slopes, model->flows.items[f].rate);
            PUSH(&graph->arena, newborn, backward->chance[model->flows.items[f].to]);
        }
    slopes_along(model, slopes.items, slopes.count, backward->chance, 0);
    for (int f = 0, k = 0; f < model->flows.count && k < slopes.count; f++) {
        int to = model->flows.items[f].to;
        if (enters_infection(model, &model->flows.items[f]))
            backward->infections[to] = plus(graph, backward->infections[to], slopes.items[k++]);
    }
    Node *by_leaf = NEW(&graph->arena, Node, model->states.count + types);
    gradient(graph, slopes.items, newborn.items, slopes.count, by_leaf);
    for (int i = 0; i < model->states.count; i++)
        backward->births[i] =
            is_infected(model, i) ? by_leaf[term_of(graph, backward->chance[i]).index] : ZERO;
}

static void build_system(Model *model, LargeSystem *system) {
    Graph *graph = &model->graph;
    int count = model->states.count, types = 0;
    Node *all = NEW(&graph->arena, Node, 5 * count);
    Backward backward = {all, all + count, all + 2 * (size_t)count, all + 3 * (size_t)count,
                         all + 4 * (size_t)count};
    for (int i = 0; i < count; i++)
        backward.chance[i] = is_infected(model, i) ? variable_leaf(model, types++) : ZERO;
    add_moves(model, &backward, &system->guards);
    add_births(model, &backward, types);
    for (int i = 0; i < count; i++) {
        if (!is_infected(model, i))
            continue;
        Node y = backward.chance[i],
             moves = minus(graph, backward.arrivals[i], times(graph, backward.exits[i], y));
        PUSH(&graph->arena, system->rates,
             plus(graph, times(graph, minus(graph, ONE, y), backward.births[i]), moves));
        PUSH(&graph->arena, system->starts, ONE);
        PUSH(&graph->arena, system->checked, backward.infections[i]);
        PUSH(&graph->arena, system->checked, backward.arrivals[i]);
        PUSH(&graph->arena, system->checked, backward.exits[i]);
    }
    add_import_guard(model, &system->guards);
}

/* The kernel's time is minus the model's, and each pass ends at the start. */
static void turn_back(Model *model, LargeSystem *system, Node horizon) {
    Graph *graph = &model->graph;
    Node back = unary(graph, OP_NEGATE, TIME),
         length = horizon == INFINITE ? system->period : horizon;
    substitute_all(graph, system->rates.items, system->rates.count, OP_TIME, &back);
    substitute_all(graph, system->checked.items, system->checked.count, OP_TIME, &back);
    if (horizon == INFINITE && system->until == INFINITE)
        return;
    system->until = unary(graph, OP_NEGATE, model->start);
    system->from = minus(graph, system->until, length);
}

static bool has_pulses_on_cases(const Model *model) {
    for (int k = 0; k < model->events.count; k++)
        for (int i = 0; i < model->states.count; i++)
            if (is_infected(model, i) && model->events.items[k].value[i] != NO_NODE)
                return true;
    return false;
}

static bool place_system(const Call *call, const Node *background, LargeSystem *system) {
    Model *model = call->plan->model;
    int types = system->rates.count;
    if (types > MOST_DENSE_STATES)
        return FAIL_SYNTAX(call->plan->error, call->syntax, "%s takes at most %d infected states",
                           call->name, MOST_DENSE_STATES);
    return place_large_system(call->plan, system, background) &&
           ((system->rates.count == types && !has_pulses_on_cases(model)) ||
            FAIL_SYNTAX(call->plan->error, call->syntax,
                        "in a model as large as this, %s allows no event on the infected, and "
                        "needs a seasonal "
                        "disease-free state to be given as 'disease_free'",
                        call->name));
}

bool plan_large_survival(const Call *call, Node horizon, const Node *background, GuardList guards,
                         const Node **survivals) {
    Plan *plan = call->plan;
    Model *model = plan->model;
    Graph *graph = plan->graph;
    const char *key = arena_format(&graph->arena, "survival %d %d", horizon, background != NULL);
    *survivals = recall_planned(plan, key);
    if (*survivals)
        return true;
    LargeSystem system = large_system();
    system.guards = guards;
    system.floor = constant(graph, 1e-250);
    if (horizon != INFINITE)
        add_guard(model, &system.guards,
                  (Guard){is_finite(graph, horizon), STATUS_INVALID,
                          "in a model as large as this, leave out horizon= for an endless one",
                          NULL});
    else if (!background && !plan_large_growth(call, &system.growth))
        return false;
    build_system(model, &system);
    if (!place_system(call, background, &system))
        return false;
    turn_back(model, &system, horizon);
    Solve solve = large_solve(plan, &system, drive_survival, horizon == INFINITE ? FOR_EVER : 0);
    solve.checks_itself = horizon == INFINITE;
    solve.route = "large, in loops";
    solve.advice[STATUS_ILL_CONDITIONED] =
        "the chance underflows, or is too near the threshold for this tolerance";
    const int *results = plan_solve(plan, solve, system.rates.count, call->name);
    Node *nodes = no_state_values(model);
    for (int i = 0; i < model->states.count; i++)
        nodes[i] = is_infected(model, i) ? leaf(graph, OP_RESULT, *results++) : ZERO;
    keep_planned(plan, key, nodes);
    *survivals = nodes;
    return true;
}
