#include "analysis/steady.h"

#include "analysis/balances.h"
#include "analysis/motion.h"
#include "expr/transform.h"
#include "model/calm.h"
#include "model/lasting.h"
#include "model/linear.h"
#include "model/names.h"
#include "model/structure.h"

enum { OUT_COUNT, OUT_HOPF_MARK, OUT_FOLD_MARK, OUT_PAIR, OUT_STATE = OUT_PAIR + 2 };

/* A flow that the scan turns off, or births that it sets equal to deaths, may conserve a total. */
static const Node *known_parameters(Plan *plan) {
    Graph *graph = plan->graph;
    int count = plan->model->parameters.count;
    Node *values = NEW(&graph->arena, Node, count), *known = NEW(&graph->arena, Node, count);
    for (int p = 0; p < count; p++)
        values[p] = plan->overrides[p] ? leaf(graph, OP_HELD, p) : plan->definitions[p];
    resolve_references(graph, OP_PARAMETER, values, count);
    for (int p = 0; p < count; p++)
        known[p] = values[p] == ZERO ? ZERO
                                     : leaf(graph, OP_PARAMETER,
                                            node_position(&(NodeList){values, count}, values[p]));
    return known;
}

bool begin_long_run(const Call *call, StateSet zeroed, LongRun **run) {
    Plan *plan = call->plan;
    Model *model = plan->model;
    if (is_discrete(model))
        return FAIL_SYNTAX(plan->error, call->syntax, "%s is not available in discrete time",
                           call->name);
    if (model->stages)
        return FAIL_SYNTAX(
            plan->error, call->syntax,
            "%s is not available with stays; a whole shape can be written as a chain of states",
            call->name);
    if (is_aperiodic(model))
        return FAIL_SYNTAX(plan->error, call->syntax,
                           "%s needs constant or periodic coefficients, but this model uses t and "
                           "has no 'period'; frozen() holds them at the start",
                           call->name);
    if (!plan->long_run)
        plan->long_run = NEW(&plan->graph->arena, LongRun, 1);
    *run = plan->long_run;
    (*run)->zeroed = zeroed;
    if (!plan_initial_states(plan, (*run)->initial) ||
        !reduce(model, (*run)->initial, zeroed, known_parameters(plan), call->syntax->phrase,
                &(*run)->reduction, plan->error))
        return false;
    const Reduction *reduction = &(*run)->reduction;
    return (reduction->size <= MAX_LINEAR_STATES && (reduction->free.count > 0 || zeroed)) ||
           FAIL_SYNTAX(plan->error, call->syntax,
                       "%s takes from 1 to %d states that act on each other or themselves",
                       call->name, MAX_LINEAR_STATES);
}

bool check_lasting(const Call *call, const LongRun *run, const Syntax *syntax, Node node) {
    Model *model = call->plan->model;
    StateSet tallies = states_in(model, node) & run->reduction.tallies;
    return !tallies || FAIL_SYNTAX(call->plan->error, syntax,
                                   "%s only adds up what enters it, so it has no long-run value",
                                   state_names(model, STATE_BIT(first_state(tallies))));
}

static bool read_guess(const Call *call, const Syntax *near, Choice *choice) {
    Model *model = call->plan->model;
    for (int k = 0; k < near->parts.count; k++) {
        const Syntax *part = near->parts.items[k];
        Phrase name = {part->phrase->source, part->phrase->offset, part->label};
        int state = 0;
        if (near->kind != SYNTAX_TUPLE || !part->label ||
            !find_named(model, SYMBOL_STATE, &name, &state, call->plan->error))
            break;
        choice->guessed |= STATE_BIT(state);
        if (!call_expression(call, part, false, &choice->guess[state]))
            return false;
    }
    return (choice->guessed && state_count(choice->guessed) == near->parts.count) ||
           FAIL_SYNTAX(call->plan->error, near, "write near=(STATE=value, ...)");
}

bool read_choice(const Call *call, Choice *choice) {
    const Syntax *branch = call_option(call, "branch"), *near = call_option(call, "near");
    *choice = (Choice){.branch = ONE};
    if (branch && near)
        return FAIL_SYNTAX(call->plan->error, near, "give either branch= or near=");
    return call_expression(call, branch, false, &choice->branch) &&
           (!near || read_guess(call, near, choice));
}

static void add_choice(Program *program, const LongRun *run, const Choice *choice) {
    const Reduction *reduction = &run->reduction;
    Node guess[MAX_STATES];
    int is_guessed[MAX_STATES];
    for (int i = 0; i < reduction->size; i++) {
        int state = reduction->state[i];
        is_guessed[i] = has_state(choice->guessed, state);
        guess[i] = is_guessed[i] ? choice->guess[state] : run->initial[state];
    }
    program_define(program, "HAS_GUESS", choice->guessed != 0);
    program_table(program, "is_guessed", is_guessed, reduction->size);
    program_inputs(program, "IN_GUESS", guess, choice->guessed ? reduction->size : 0);
    program_inputs(program, "IN_BRANCH", &choice->branch, 1);
}

/* Where the starts of the search lie: about the initial states, or their largest for one of 0. */
static void add_scales(Program *program, const Model *model, const LongRun *run) {
    Graph *graph = program->graph;
    const Reduction *reduction = &run->reduction;
    Node largest = ZERO, scales[MAX_STATES];
    for (int i = 0; i < reduction->size; i++) {
        scales[i] = unary(graph, OP_ABS, run->initial[reduction->state[i]]);
        largest = binary(graph, OP_MAX, largest, scales[i]);
    }
    largest = choose(graph, largest, largest, ONE);
    for (int i = 0; i < reduction->size; i++) {
        bool is_infected = has_state(model->infected, reduction->state[i]);
        Node least = times(graph, constant(graph, is_infected ? 1e-2 : 1e-1), largest);
        scales[i] = is_infected ? binary(graph, OP_MAX, scales[i], least)
                                : choose(graph, scales[i], scales[i], least);
    }
    program_inputs(program, "IN_SCALE", scales, reduction->size);
}

static void add_steady_guards(Model *model, const Choice *choice, SteadyUse use,
                              GuardList *guards) {
    Graph *graph = &model->graph;
    Node whole = binary(graph, OP_MAX, ONE, unary(graph, OP_FLOOR, choice->branch));
    add_guard(model, guards,
              (Guard){binary(graph, OP_EQUAL, choice->branch, whole), STATUS_INVALID,
                      "branches are numbered 1, 2, ...", NULL});
    if (use == FOR_STATES || use == FOR_L1)
        add_guard(model, guards,
                  (Guard){is_unforced(model), STATUS_UNDEFINED,
                          "a seasonal model has no equilibria; ask for its orbit, or use frozen()",
                          NULL});
}

static NodeList steady_rates(Model *model, const Reduction *reduction, SteadyUse use) {
    NodeList rates = {0};
    for (int i = 0; i < reduction->size; i++) {
        Node rate = model->states.items[reduction->state[i]].derivative;
        rate = use == FOR_GUESS ? calmed(model, rate, ZERO)
                                : at_date(&model->graph, rate, model->start);
        PUSH(&model->graph.arena, rates,
             substitute(&model->graph, rate, OP_STATE, reduction->value));
    }
    return rates;
}

static void take_results(Graph *graph, const int *results, const Reduction *reduction, int focus,
                         Steady *steady) {
    Node *heads[] = {&steady->count, &steady->hopf_mark, &steady->fold_mark, &steady->pair[0],
                     &steady->pair[1]};
    for (size_t i = 0; i < COUNT_OF(heads); i++)
        *heads[i] = leaf(graph, OP_RESULT, *results++);
    for (int i = 0; i < reduction->size; i++)
        steady->states[i] = leaf(graph, OP_RESULT, *results++);
    for (int k = 0; k < reduction->free.count; k++) {
        steady->real[k] = leaf(graph, OP_RESULT, *results++);
        steady->imaginary[k] = leaf(graph, OP_RESULT, *results++);
    }
    for (int k = 0; k < focus; k++)
        steady->focus[k] = leaf(graph, OP_RESULT, *results++);
}

void plan_steady(Plan *plan, const LongRun *run, const Choice *choice, SteadyUse use,
                 Steady *steady) {
    const Reduction *reduction = &run->reduction;
    int size = reduction->size, free_count = reduction->free.count;
    int focus = use == FOR_GUESS ? 4 * free_count : use == FOR_L1,
        first_focus = OUT_STATE + size + 2 * free_count;
    Program program = plan_program(plan);
    const char *names[] = {"OUT_COUNT", "OUT_HOPF_MARK", "OUT_FOLD_MARK",
                           "OUT_PAIR",  "OUT_STATE",     "OUT_EIGENVALUE",
                           "OUT_FOCUS", "WANTS_L1",      "IS_GUESS"};
    const int values[] = {OUT_COUNT,   OUT_HOPF_MARK, OUT_FOLD_MARK,
                          OUT_PAIR,    OUT_STATE,     OUT_STATE + size,
                          first_focus, use == FOR_L1, use == FOR_GUESS};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        program_define(&program, names[i], values[i]);
    add_choice(&program, run, choice);
    add_scales(&program, plan->model, run);
    NodeList rates = steady_rates(plan->model, reduction, use);
    add_balances(&program, plan->model, reduction, &rates);
    if (use == FOR_L1)
        add_forms(&program, reduction, &rates);
    Solve solve = {0};
    add_steady_guards(plan->model, choice, use, &solve.guards);
    add_total_guards(plan->model, reduction, &solve.guards);
    solve.advice[STATUS_NOT_CONVERGED] = "there are too many equilibria";
    solve.advice[STATUS_INVALID] = "a rate is not a number";
    solve_finish(&solve, &program, "matrix eigen plain balance census focus equilibrium", NULL);
    take_results(
        plan->graph,
        plan_solve(plan, solve, first_focus + focus, use == FOR_GUESS ? "" : "the equilibrium"),
        reduction, focus, steady);
}
