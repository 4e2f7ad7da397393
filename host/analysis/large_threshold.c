#include "analysis/large_threshold.h"

#include "analysis/advice.h"
#include "analysis/large_route.h"
#include "analysis/large_system.h"
#include "expr/transform.h"
#include "model/structure.h"

#include <string.h>

typedef struct {
    bool *block;   /* by state: the rows of the matrix */
    bool *divided; /* those whose new infections the gain multiplies; null for none */
    const char *key;
} Question;

static const char *key_of(Model *model, const char *kind, const Question *question) {
    Text key = {0};
    text_add(&key, "%s ", kind);
    for (int i = 0; i < model->states.count; i++)
        text_add(&key, "%d", question->block[i] + 2 * (question->divided && question->divided[i]));
    return text_finish(&key, &model->graph.arena);
}

static bool check_call(const Call *call) {
    Model *model = call->plan->model;
    const Syntax *method = call_option(call, "method");
    bool has_other_method =
        method && (method->kind != SYNTAX_NAME ||
                   (!same(method->name, "floquet") && !same(method->name, "branching")));
    const char *why =
        !model->infected ? "needs the states listed under 'infected' in a model as large as this"
        : has_other_method || call_option(call, "resident")
            ? "takes no method= or resident= in a model as large as this"
        : is_aperiodic(model)
            ? "needs constant or periodic coefficients, but this model uses t and has no 'period'"
            : NULL;
    return !why || FAIL_SYNTAX(call->plan->error, call->syntax, "%s %s", call->name, why);
}

static bool ask(const Call *call, const char *kind, bool divides, Question *question) {
    Model *model = call->plan->model;
    Arena *arena = &model->graph.arena;
    const Syntax *only = call_option(call, "infected");
    bool *infected = infected_marks(model);
    *question = (Question){.block = only ? NEW(arena, bool, model->states.count) : infected};
    if (!check_call(call) ||
        (only && !call_members(call, only, infected, "an infected state", question->block)))
        return false;
    if (divides)
        question->divided =
            call->arguments.count ? NEW(arena, bool, model->states.count) : infected;
    for (int i = 0; divides && i < call->arguments.count; i++)
        if (!call_members(call, call->arguments.items[i], infected, "an infected state",
                          question->divided))
            return false;
    question->key = key_of(model, kind, question);
    return mark_count(model, question->block) <= MOST_DENSE_STATES ||
           FAIL_SYNTAX(call->plan->error, call->syntax, "%s takes at most %d infected states",
                       call->name, MOST_DENSE_STATES);
}

/* For each row its gain, the rest and the transfers into it; and then what the events set. */
static NodeList gather_rows(Model *model, const Question *question, Node *direction,
                            LargeSystem *system) {
    Graph *graph = &model->graph;
    NodeList parts = {0};
    Node *transfers = NEW(&graph->arena, Node, model->states.count);
    for (int f = 0; f < model->flows.count; f++) {
        const Flow *flow = &model->flows.items[f];
        if (flow->to != OUTSIDE && question->block[flow->to] && !flow->counts_as_infection)
            transfers[flow->to] = plus(graph, transfers[flow->to], flow->rate);
    }
    for (int i = 0; i < model->states.count; i++) {
        direction[i] = question->block[i] ? variable_leaf(model, system->linear) : ZERO;
        if (!question->block[i])
            continue;
        PUSH(&graph->arena, parts, model->states.items[i].gain);
        PUSH(&graph->arena, parts, model->states.items[i].rest);
        PUSH(&graph->arena, parts, transfers[i]);
        for (int k = 0; k < model->events.count; k++)
            if (model->events.items[k].value[i] != NO_NODE)
                add_setting(graph, &system->settings, k, system->linear,
                            model->events.items[k].value[i]);
        system->linear++;
    }
    return parts;
}

/* A switch such as min(I[1], I[2]) has a slope that depends on the direction of approach. */
static void linearise_parts(Model *model, NodeList *parts, const Node *direction,
                            LargeSystem *system) {
    size_t bytes = (size_t)parts->count * sizeof(Node);
    Node *other = NEW(&model->graph.arena, Node, parts->count);
    bool may_kink = parts->count > 0 && has_infected_switch(model, parts);
    if (may_kink)
        slopes_along(model, memcpy(other, parts->items, bytes), parts->count, direction, -0.5);
    slopes_along(model, parts->items, parts->count, direction, 0.5);
    slopes_along(model, system->settings.values.items, system->settings.values.count, direction, 0);
    if (may_kink && memcmp(other, parts->items, bytes) != 0)
        add_guard(model, &system->guards,
                  (Guard){ZERO, STATUS_UNDEFINED,
                          "an equation has a kink at zero, so it has no linearisation", NULL});
}

/* Takes out each parameter that multiplies all the gains. R is proportional to their product, so an
 * axis along one needs no solves of its own. */
static Node take_out_factors(Model *model, NodeList *gains) {
    Graph *graph = &model->graph;
    Node factor = ONE, *quotients = NEW(&graph->arena, Node, gains->count), first = ZERO;
    bool *is_candidate = NEW(&graph->arena, bool, model->parameters.count);
    for (int i = 0; i < gains->count && first == ZERO; i++)
        first = gains->items[i];
    mark_leaves(graph, first, OP_PARAMETER, is_candidate);
    for (int p = 0; p < model->parameters.count; p++) {
        Node parameter = leaf(graph, OP_PARAMETER, p), usual = model->parameters.items[p].value;
        bool may_be_negative = is_constant(graph, usual) && term_of(graph, usual).value < 0;
        if (!is_candidate[p] || may_be_negative || divide_out(graph, first, parameter) == NO_NODE)
            continue;
        for (int i = 0; i < gains->count; i++)
            quotients[i] = gains->items[i];
        divide_out_all(graph, quotients, gains->count, parameter);
        if (node_position(&(NodeList){quotients, gains->count}, NO_NODE) >= 0)
            continue;
        for (int i = 0; i < gains->count; i++)
            gains->items[i] = quotients[i];
        factor = times(graph, factor, parameter);
    }
    return factor;
}

/* Returns the factor taken out of the divided gains; ZERO if there are none. */
static Node add_rows(Model *model, const Question *question, const NodeList *parts,
                     LargeSystem *system) {
    Graph *graph = &model->graph;
    NodeList gains = {0};
    bool has_gains = false;
    for (int i = 0, row = 0; i < model->states.count && 3 * row < parts->count; i++)
        if (question->block[i]) {
            PUSH(&graph->arena, gains,
                 question->divided && question->divided[i] ? parts->items[3 * (size_t)row] : ZERO);
            has_gains |= gains.items[row++] != ZERO;
        }
    Node factor = take_out_factors(model, &gains);
    for (int row = 0; parts->items && row < gains.count; row++) {
        const Node *own = parts->items + 3 * (size_t)row;
        Node gain = gains.items[row] == ZERO
                        ? own[0]
                        : times(graph, leaf(graph, OP_HELD, 0), gains.items[row]);
        PUSH(&graph->arena, system->rates, plus(graph, gain, own[1]));
        PUSH(&graph->arena, system->starts, ONE);
        for (int k = 0; k < 2; k++)
            if ((k ? own[2] : gain) != ZERO)
                PUSH(&graph->arena, system->checked, k ? own[2] : gain);
    }
    return has_gains ? factor : ZERO;
}

static bool build_system(Plan *plan, const Question *question, LargeSystem *system, Node *factor) {
    Model *model = plan->model;
    Node *direction = no_state_values(model);
    *system = large_system();
    NodeList parts = gather_rows(model, question, direction, system);
    linearise_parts(model, &parts, direction, system);
    *factor = add_rows(model, question, &parts, system);
    add_import_guard(model, &system->guards);
    return place_large_system(plan, system, NULL);
}

static Node solve_threshold(const Call *call, LargeSystem *system, bool finds_root) {
    Plan *plan = call->plan;
    int variant = (finds_root ? FINDS_ROOT : 0) | (starts_with_matrices() ? STARTS_DENSE : 0);
    Solve solve = large_solve(plan, system, drive_threshold, variant);
    solve.route = starts_with_matrices()
                      ? solve.route
                      : "large, by vectors; where those fail, with products of matrices by ";
    solve.advice[STATUS_UNDEFINED] =
        finds_root ? LASTS_FOR_EVER : "all infection ends outright, so its decay has no rate";
    if (tries_large_route_first(call))
        solve.advice[STATUS_STEP_LIMIT] = NULL;
    const char *name = finds_root ? call->name : "growth_rate";
    return leaf(plan->graph, OP_RESULT, *plan_solve(plan, solve, 1, name));
}

static Node solve_reproduction(const Call *call, LargeSystem *system, Node factor) {
    Plan *plan = call->plan;
    if (factor == ZERO)
        return call->arguments.count ? plan_missing(plan, STATUS_UNDEFINED,
                                                    "no new infection enters the states of type_R")
                                     : plan_guarded(plan, ZERO, system->guards);
    add_guard(plan->model, &system->guards,
              (Guard){binary(plan->graph, OP_GREATER_EQUAL, factor, ZERO), STATUS_INVALID,
                      NEGATIVE_RATE, NULL});
    return times(plan->graph, factor, solve_threshold(call, system, true));
}

static bool plan_threshold(const Call *call, bool finds_root, Node *node) {
    Plan *plan = call->plan;
    Question question;
    if (!ask(call, "threshold", finds_root, &question))
        return false;
    const Node *known = recall_planned(plan, question.key);
    LargeSystem system;
    Node factor = ONE, *kept = NEW(&plan->graph->arena, Node, 1);
    if (!known && !build_system(plan, &question, &system, &factor))
        return false;
    *node = *kept = known        ? *known
                    : finds_root ? solve_reproduction(call, &system, factor)
                                 : solve_threshold(call, &system, false);
    keep_planned(plan, question.key, kept);
    return true;
}

bool plan_large_reproduction(const Call *call, Node *node) {
    return plan_threshold(call, true, node);
}

bool plan_large_growth(const Call *call, Node *node) {
    return plan_threshold(call, false, node);
}

bool plan_large_multipliers(const Call *call, const int **results, int *length) {
    Plan *plan = call->plan;
    Model *model = plan->model;
    Question question;
    if (!ask(call, "multipliers", false, &question))
        return false;
    *length = mark_count(model, question.block);
    *length = *length < LEADING_MULTIPLIERS ? *length : LEADING_MULTIPLIERS;
    *results = recall_planned(plan, question.key);
    if (*results || model->period == NO_NODE)
        return true;
    LargeSystem system;
    Node factor = ONE;
    if (!build_system(plan, &question, &system, &factor))
        return false;
    system.period = model->period;
    system.checked.count = 0;
    Solve solve = large_solve(plan, &system, drive_multipliers, 0);
    solve.checks_itself = true;
    solve.advice[STATUS_INVALID] = "a coefficient is not a number";
    solve.advice[STATUS_ILL_CONDITIONED] =
        "a multiplier is too sensitive to rounding for this tolerance";
    *results = plan_solve(plan, solve, 3 * *length, call->name);
    keep_planned(plan, question.key, *results);
    return true;
}
