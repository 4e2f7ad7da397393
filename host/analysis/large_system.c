#include "analysis/large_system.h"

#include "analysis/advice.h"
#include "codegen/emitter.h"
#include "expr/transform.h"
#include "model/events.h"
#include "model/large_free.h"
#include "model/probe.h"
#include "model/structure.h"

enum {
    SHORT_TAPE = 3000
}; /* in numbers of memory, of which 16 lanes still fit in a core's cache */

const Node *recall_planned(const Plan *plan, const char *key) {
    for (int i = 0; i < plan->planned.count; i++)
        if (same(plan->planned.items[i].key, key) &&
            plan->planned.items[i].is_frozen == plan->model->is_frozen)
            return plan->planned.items[i].nodes;
    return NULL;
}

void keep_planned(Plan *plan, const char *key, const Node *nodes) {
    PUSH(&plan->graph->arena, plan->planned, (Planned){key, plan->model->is_frozen, nodes});
}

LargeSystem large_system(void) {
    return (LargeSystem){.until = INFINITE, .floor = NO_NODE};
}

Node variable_leaf(Model *model, int variable) {
    return leaf(&model->graph, OP_STATE, model->states.count + variable);
}

static NodeList expressions_of(Graph *graph, const LargeSystem *system) {
    const NodeList *lists[] = {&system->rates, &system->checked, &system->settings.values};
    NodeList all = {0};
    for (size_t k = 0; k < COUNT_OF(lists); k++)
        for (int i = 0; i < lists[k]->count; i++)
            PUSH(&graph->arena, all, lists[k]->items[i]);
    return all;
}

/* Puts `values` for the model's states, and numbers the variables from 0. */
static void settle_states(Model *model, LargeSystem *system, const Node *values) {
    Graph *graph = &model->graph;
    int count = model->states.count;
    Node *table = NEW(&graph->arena, Node, count + system->rates.count);
    for (int i = 0; i < count + system->rates.count; i++)
        table[i] = i < count ? values[i] : leaf(graph, OP_STATE, i - count);
    substitute_all(graph, system->rates.items, system->rates.count, OP_STATE, table);
    substitute_all(graph, system->checked.items, system->checked.count, OP_STATE, table);
    substitute_all(graph, system->settings.values.items, system->settings.values.count, OP_STATE,
                   table);
}

/* Makes the solved states variables, which start from their `values`. */
static void take_solved(Model *model, LargeSystem *system, const IntList *solved, Node *values) {
    Graph *graph = &model->graph;
    for (int s = 0; s < solved->count; s++) {
        int state = solved->items[s], variable = system->rates.count;
        PUSH(&graph->arena, system->rates, model->states.items[state].derivative);
        PUSH(&graph->arena, system->starts, values[state]);
        for (int k = 0; k < model->events.count; k++)
            if (model->events.items[k].value[state] != NO_NODE)
                add_setting(graph, &system->settings, k, variable,
                            model->events.items[k].value[state]);
        values[state] = leaf(graph, OP_STATE, variable);
    }
}

static void span_period(Model *model, LargeSystem *system, Node from) {
    system->from = from;
    system->period = model->period;
    system->until = plus(&model->graph, from, model->period);
}

static Node *copy_of(Model *model, const Node *values) {
    Node *copy = no_state_values(model);
    for (int i = 0; i < model->states.count; i++)
        copy[i] = values[i];
    return copy;
}

/* Replaces the first guesses by the results of a solve. */
static bool solve_free_state(Plan *plan, const LargeFree *free_state) {
    Model *model = plan->model;
    const IntList *solved = &free_state->solved;
    if (solved->count > MOST_DENSE_STATES)
        return FAIL_AT(plan->error, &model->states.items[solved->items[0]].declared,
                       "at most %d disease-free states can be solved for; give them as "
                       "'disease_free: {STATE: value, ...}'",
                       MOST_DENSE_STATES);
    LargeSystem system = large_system();
    Node *values = copy_of(model, free_state->value);
    take_solved(model, &system, solved, values);
    settle_states(model, &system, values);
    if (free_state->is_periodic)
        span_period(model, &system, model->start);
    Solve solve = large_solve(plan, &system, drive_settling, 0);
    solve.advice[STATUS_UNDEFINED] = NO_ATTRACTING_STATE;
    solve.advice[STATUS_NOT_CONVERGED] = DID_NOT_SETTLE;
    const int *results = plan_solve(plan, solve, solved->count, "the disease-free state");
    for (int s = 0; s < solved->count; s++)
        free_state->value[solved->items[s]] = leaf(plan->graph, OP_RESULT, results[s]);
    return true;
}

static void add_given_guards(Model *model, const LargeFree *free_state, GuardList *guards) {
    Node *rates = no_state_values(model);
    for (int i = 0; i < model->states.count; i++)
        rates[i] = free_state->matters[i] ? model->states.items[i].derivative : ZERO;
    substitute_all(&model->graph, rates, model->states.count, OP_STATE, free_state->value);
    for (int i = 0; i < model->states.count; i++)
        if (free_state->matters[i])
            add_given_free_guard(model, free_state->value, i, rates[i], guards);
}

static bool find_free_state(Plan *plan, const NodeList *users, LargeFree *free_state,
                            GuardList *guards) {
    Model *model = plan->model;
    if (!plan_large_free(model, users, free_state, plan->error))
        return false;
    if (model->has_given_free && !model->holds_given_free)
        add_given_guards(model, free_state, guards);
    return !free_state->solved.count || solve_free_state(plan, free_state);
}

/* mark_influences() knows the model's states only. */
static NodeList without_variables(Model *model, const LargeSystem *system) {
    Graph *graph = &model->graph;
    NodeList users = expressions_of(graph, system);
    Node *table = NEW(&graph->arena, Node, model->states.count + system->rates.count);
    for (int i = 0; i < model->states.count + system->rates.count; i++)
        table[i] = i < model->states.count ? NO_NODE : leaf(graph, OP_HELD, i);
    substitute_all(graph, users.items, users.count, OP_STATE, table);
    return users;
}

bool place_large_system(Plan *plan, LargeSystem *system, const Node *background) {
    Model *model = plan->model;
    LargeFree free_state = {0};
    NodeList users = without_variables(model, system);
    if (!background && !find_free_state(plan, &users, &free_state, &system->guards))
        return false;
    Node *values = copy_of(model, background ? background : free_state.value);
    if (free_state.is_periodic)
        take_solved(model, system, &free_state.solved, values);
    settle_states(model, system, values);
    bool is_seasonal = system->settings.values.count > 0;
    for (int i = 0; i < system->rates.count; i++)
        is_seasonal |= node_uses(plan->graph, system->rates.items[i], USES(OP_TIME));
    if (is_seasonal && model->period != NO_NODE)
        span_period(model, system, free_state.is_periodic ? model->start : ZERO);
    return true;
}

void add_import_guard(Model *model, GuardList *guards) {
    const Node *changes = changes_without_infection(model);
    for (int i = 0; i < model->states.count; i++) {
        if (!is_infected(model, i) || changes[i] == ZERO)
            continue;
        const char *why =
            arena_format(&model->graph.arena,
                         "%s has an inflow even without infection (imported cases), so there is no "
                         "disease-free state",
                         model->families.items[model->states.items[i].family].name.text);
        add_guard(model, guards, (Guard){vanishes(model, changes[i]), STATUS_UNDEFINED, why, NULL});
    }
}

static void add_controls(Program *program, const LargeSystem *system) {
    static const char *const names[CONTROLS] = {"IN_FROM",   "IN_UNTIL",  "IN_GAIN",
                                                "IN_FLOOR",  "IN_SHARE",  "IN_STEPS",
                                                "IN_CHECKS", "IN_PERIOD", "IN_GROWTH"};
    Graph *graph = program->graph;
    const Node controls[CONTROLS] = {system->from,
                                     system->until,
                                     ONE,
                                     constant(graph, 1e-250),
                                     constant(graph, 1e-3),
                                     INFINITE,
                                     system->checked.count ? ONE : ZERO,
                                     system->period,
                                     system->growth};
    for (int k = 0; k < CONTROLS; k++)
        program_inputs(program, names[k], &controls[k], 1);
    program_inputs(program, "IN_X", system->starts.items, system->starts.count);
    Node floor = system->floor == NO_NODE ? constant(graph, 1e-20) : system->floor;
    program_inputs(program, "IN_OTHER_FLOOR", &floor, 1);
}

Solve large_solve(Plan *plan, LargeSystem *system, Driver drive, int variant) {
    Program program = plan_program(plan);
    program.is_taped = true;
    /* A pass does about as many terms at a lower order, and they take less of the cache. */
    program.order -= 2;
    add_controls(&program, system);
    program.own_inputs = program.inputs.count;
    program_define(&program, "STATES", system->rates.count);
    program_define(&program, "LINEAR", system->linear);
    program_define(&program, "CHECKED", system->checked.count);
    program_define(&program, "WATCHED", 0);
    add_events(&program, plan->model, system->from, &system->settings);
    NodeList shown = expressions_of(plan->graph, system);
    shown.count = system->rates.count + system->checked.count;
    emit_function(&program, "rates", &shown);
    program.system = (System){.derivatives = system->rates};
    program.taylor_files = "events";
    Solve solve = {.guards = system->guards, .route = "large, with products of matrices by "};
    solve.advice[STATUS_INVALID] = NEGATIVE_RATE;
    solve.advice[STATUS_STEP_LIMIT] = "the rates are too fast for the length of the period, and "
                                      "the route for large models has no stiff method";
    solve_finish(&solve, &program, "pass", NULL);
    solve.recipe.drive = drive;
    solve.recipe.is_short_tape = program.tape_memory < SHORT_TAPE;
    solve.recipe.variant = variant;
    solve.recipe.states = (size_t)system->rates.count;
    solve.recipe.linear = (size_t)system->linear;
    return solve;
}

/* Null on failure. */
static const Node *free_values_at_start(Plan *plan, const bool *is_wanted) {
    Model *model = plan->model;
    NodeList wanted = {0};
    Text key = {0};
    for (int i = 0; i < model->states.count; i++) {
        text_add(&key, "%d", is_wanted[i]);
        PUSH(&plan->graph->arena, wanted, is_wanted[i] ? leaf(plan->graph, OP_STATE, i) : ZERO);
    }
    const char *name = text_finish(&key, &plan->graph->arena);
    const Node *known = recall_planned(plan, name);
    LargeFree free_state;
    GuardList guards = {0};
    if (known || !find_free_state(plan, &wanted, &free_state, &guards))
        return known;
    Node unit = plan_guarded(plan, ONE, guards);
    for (int i = 0; i < model->states.count; i++)
        free_state.value[i] =
            times(plan->graph, unit, at_date(plan->graph, free_state.value[i], model->start));
    keep_planned(plan, name, free_state.value);
    return free_state.value;
}

bool with_large_free_values(Plan *plan, Node *nodes, int count) {
    Model *model = plan->model;
    bool is_needed = false;
    for (int i = 0; i < count; i++)
        is_needed |= node_uses(plan->graph, nodes[i], USES(OP_FREE_STATE));
    if (!is_needed)
        return true;
    bool *is_wanted = NEW(&plan->graph->arena, bool, model->states.count);
    for (int i = 0; i < count; i++)
        mark_leaves(plan->graph, nodes[i], OP_FREE_STATE, is_wanted);
    for (int i = 0; i < model->states.count;
         i++) /* whole families, lest each element solve alone */
        is_wanted[model->families.items[model->states.items[i].family].index] |= is_wanted[i];
    for (int i = 0; i < model->states.count; i++)
        is_wanted[i] = is_wanted[model->families.items[model->states.items[i].family].index];
    const Node *values = free_values_at_start(plan, is_wanted);
    if (values)
        substitute_all(plan->graph, nodes, count, OP_FREE_STATE, values);
    return values != NULL;
}
