#include "analysis/orbit.h"

#include "codegen/emitter.h"
#include "expr/derive.h"

#include "expr/transform.h"
#include "model/calm.h"
#include "model/events.h"
#include "model/structure.h"

#include <stdlib.h>

enum { OUT_LYAPUNOV, OUT_ERROR, OUT_CYCLES, OUT_IS_ENDEMIC, OUT_STATE };
enum { USUAL_TRANSIENT = 600, USUAL_PERIODS = 5000 };

static int free_state(const LongRun *run, int k) {
    return run->reduction.state[run->reduction.free.items[k]];
}

bool run_is_forced(Model *model, const LongRun *run) {
    for (int i = 0; i < run->reduction.size; i++)
        if (node_uses(
                &model->graph,
                without_states(model, state_change(model, run->reduction.state[i]), run->zeroed),
                USES(OP_TIME)))
            return true;
    return false;
}

bool check_smooth_enough(const Call *call, const LongRun *run) {
    Model *model = call->plan->model;
    bool jumps = false;
    for (int i = 0; i < run->reduction.size; i++) {
        NodeList nodes =
            nodes_below(&model->graph, &model->states.items[run->reduction.state[i]].derivative, 1);
        for (int k = 0; k < nodes.count; k++) {
            Term term = term_of(&model->graph, nodes.items[k]);
            jumps |= (term.uses & USES(OP_STATE)) && (op_is_discrete(term.op) || term.op == OP_MOD);
        }
        free(nodes.items);
    }
    return !jumps ||
           FAIL_SYNTAX(call->plan->error, call->syntax,
                       "%s is not available where a rate jumps with a state; min, max and abs are "
                       "fine, and so is a steep tanh",
                       call->name);
}

OrbitRequest usual_request(Graph *graph, Node cycles) {
    return (OrbitRequest){
        cycles, constant(graph, USUAL_TRANSIENT), constant(graph, USUAL_PERIODS), ZERO, 0, false};
}

/* `strength` scales the seasons and the events; at ONE they are left as they are. */
static void take_base(Plan *plan, const LongRun *run, const Node *start, Node strength,
                      Tangent *tangent, Node *values) {
    Model *model = plan->model;
    Graph *graph = plan->graph;
    eliminate_fixed(model, &run->reduction, values);
    tangent->origin = model->start;
    for (int k = 0; k < run->reduction.free.count; k++) {
        int state = free_state(run, k);
        Node rate = substitute(graph, model->states.items[state].derivative, OP_STATE, values);
        PUSH(&graph->arena, tangent->base_rates,
             strength == ONE ? rate : calmed(model, rate, strength));
        PUSH(&graph->arena, tangent->base_values, start[k]);
        for (int e = 0; e < model->events.count; e++) {
            Node after = model->events.items[e].value[state];
            if (after != NO_NODE)
                add_setting(graph, &tangent->base_settings, e, k,
                            plus(graph,
                                 times(graph, strength, substitute(graph, after, OP_STATE, values)),
                                 times(graph, minus(graph, ONE, strength), values[state])));
        }
    }
}

void take_free_base(Plan *plan, const LongRun *run, const Node *start, Tangent *tangent,
                    Node *values) {
    take_base(plan, run, start, ONE, tangent, values);
}

static void add_row(Graph *graph, Linear *linear, int row, Node value, int jump) {
    for (int column = 0; column < linear->size; column++) {
        Node slope = derive(graph, value, leaf(graph, OP_STATE, column));
        if (slope != ZERO || (jump && column == row))
            PUSH(&graph->arena, linear->entries,
                 (MatrixEntry){row, column, slope, false, column, false, jump});
    }
}

static void linearise_base(Graph *graph, Tangent *tangent) {
    const Settings *settings = &tangent->base_settings;
    tangent->linear.size = tangent->base_rates.count;
    for (int row = 0; row < tangent->linear.size; row++)
        add_row(graph, &tangent->linear, row, tangent->base_rates.items[row], 0);
    for (int k = 0; k < settings->values.count; k++)
        add_row(graph, &tangent->linear, settings->variables.items[k], settings->values.items[k],
                settings->events.items[k] + 1);
}

/* In the states' own sizes at the start, which keeps the factors of the monodromy matrix even. */
Tangent orbit_tangent(Plan *plan, const LongRun *run, const Orbit *orbit) {
    Graph *graph = plan->graph;
    Tangent tangent = {.period = orbit->duration};
    Node values[MAX_STATES], sizes[MAX_STATES] = {0};
    take_free_base(plan, run, orbit->start, &tangent, values);
    linearise_base(graph, &tangent);
    for (int k = 0; k < tangent.linear.size; k++) {
        bool has_size =
            plan->model->has_flows || has_state(plan->model->infected, free_state(run, k));
        sizes[k] = has_size ? choose(graph, orbit->start[k], orbit->start[k], ONE) : ONE;
    }
    for (int i = 0; i < tangent.linear.entries.count; i++) {
        MatrixEntry *entry = &tangent.linear.entries.items[i];
        if (entry->row != entry->column)
            entry->value =
                times(graph, over(graph, sizes[entry->column], sizes[entry->row]), entry->value);
    }
    return tangent;
}

static Solve lap_solve(Program *program, const char *analysis) {
    Solve solve = {0};
    program->is_queued = true;
    const char *files =
        arena_format(&program->graph->arena, "eigen plain laps %s circuit", analysis);
    solve_finish(&solve, program, files, files);
    solve.advice[STATUS_INVALID] = "a state turned negative, or a rate is not a number";
    solve.advice[STATUS_STEP_LIMIT] = "a period needs too many steps, or a state blows up";
    return solve;
}

static void add_kinds(Program *program, const Model *model, const LongRun *run) {
    int is_infected[MAX_STATES], is_positive[MAX_STATES], any = 0;
    for (int k = 0; k < run->reduction.free.count; k++) {
        any |= is_infected[k] = has_state(model->infected, free_state(run, k));
        is_positive[k] = is_infected[k] || model->has_flows;
    }
    program_table(program, "is_infected", is_infected, run->reduction.free.count);
    program_table(program, "is_positive", is_positive, run->reduction.free.count);
    program_define(program, "HAS_INFECTED", any);
    program_define(program, "OUT_LYAPUNOV", OUT_LYAPUNOV);
    program_define(program, "OUT_ERROR", OUT_ERROR);
    program_define(program, "OUT_CYCLES", OUT_CYCLES);
    program_define(program, "OUT_IS_ENDEMIC", OUT_IS_ENDEMIC);
    program_define(program, "OUT_STATE", OUT_STATE);
}

/* Without a period, a lap is as long as the slowest state takes to relax, within reason. */
static Node lap_length(Plan *plan, const Tangent *tangent) {
    Graph *graph = plan->graph;
    if (plan->model->period != NO_NODE)
        return plan->model->period;
    Node shortest = shortest_time(plan->model, &tangent->linear);
    Node length = binary(graph, OP_MIN, longest_time(plan->model, &tangent->linear),
                         times(graph, constant(graph, 1000), shortest));
    length = binary(graph, OP_MAX, length, times(graph, constant(graph, 10), shortest));
    return substitute(graph, length, OP_STATE, tangent->base_values.items);
}

static void require_count(Plan *plan, GuardList *guards, Node count, double least,
                          const char *why) {
    Graph *graph = plan->graph;
    Node whole = binary(graph, OP_MAX, constant(graph, least),
                        unary(graph, OP_FLOOR, binary(graph, OP_MIN, count, constant(graph, 1e8))));
    add_guard(plan->model, guards,
              (Guard){binary(graph, OP_EQUAL, count, whole), STATUS_INVALID, why, NULL});
}

static void free_values(const LongRun *run, const Steady *steady, Node *values) {
    for (int k = 0; k < run->reduction.free.count; k++)
        values[k] = steady->states[run->reduction.free.items[k]];
}

static Program orbit_program(Plan *plan, const LongRun *run, const OrbitRequest *request,
                             Tangent *tangent) {
    Graph *graph = plan->graph;
    bool continues = request->cycles == ONE;
    Node start[MAX_STATES] = {0}, values[MAX_STATES], guess[MAX_STATES] = {0};
    for (int k = 0; k < run->reduction.free.count; k++)
        start[k] = run->initial[free_state(run, k)];
    if (continues) {
        Steady steady;
        plan_steady(plan, run, &(Choice){.branch = ONE}, FOR_GUESS, &steady);
        free_values(run, &steady, guess);
    }
    take_base(plan, run, start, continues ? leaf(graph, OP_HELD, 0) : ONE, tangent, values);
    linearise_base(graph, tangent);
    tangent->period = lap_length(plan, tangent);
    Program program = tangent_program(plan, tangent);
    add_kinds(&program, plan->model, run);
    program_define(&program, "CONTINUES", continues);
    program_define(&program, "STROBES", request->strobes);
    program_inputs(&program, "IN_GUESS", guess, continues ? run->reduction.free.count : 0);
    program_inputs(&program, "IN_CYCLES", &request->cycles, 1);
    program_inputs(&program, "IN_TRANSIENT", &request->transient, 1);
    program_inputs(&program, "IN_PERIODS", &request->periods, 1);
    Node shown = substitute(graph, request->shown, OP_STATE, values);
    emit_function(&program, "observe", &(NodeList){&shown, request->strobes > 0});
    return program;
}

Orbit plan_forced_orbit(Plan *plan, const LongRun *run, const OrbitRequest *request) {
    Graph *graph = plan->graph;
    int size = run->reduction.free.count;
    Tangent tangent = {0};
    Program program = orbit_program(plan, run, request, &tangent);
    Solve solve = lap_solve(&program, "shooting trail orbit");
    solve.is_audited_whole = request->cycles == ZERO; /* in chaos, two solves never agree */
    add_initial_guards(plan->model, run->initial, &solve.guards);
    add_total_guards(plan->model, &run->reduction, &solve.guards);
    require_count(plan, &solve.guards, request->transient, 0,
                  "transient is a whole number of periods");
    require_count(plan, &solve.guards, request->periods, 64,
                  "periods is a whole number, and at least 64");
    if (request->cycles != ZERO)
        require_count(plan, &solve.guards, request->cycles, 1, "cycles is 1, 2, ... or attractor");
    solve.advice[STATUS_UNDEFINED] = request->cycles == ZERO
                                         ? "the attractor is chaotic, so it has no period"
                                         : "no orbit of that many cycles was found";
    solve.advice[STATUS_NOT_CONVERGED] =
        request->cycles == ZERO
            ? "no orbit of up to 64 periods was reached; it may take a longer transient="
            : "no endemic orbit of that many cycles was found; if R0 is below 1, infection is "
              "dying out too slowly to show it";
    solve.advice[STATUS_ILL_CONDITIONED] =
        request->cycles == ZERO ? "rounding decides which attractor a chaotic transient ends on, "
                                  "or infection underflows"
                                : "infection underflows, or the orbit is too near a fold";
    if (request->needs_no_orbit)
        solve.advice[STATUS_UNDEFINED] = solve.advice[STATUS_NOT_CONVERGED] = NULL;
    const int *results =
        plan_solve(plan, solve, request->strobes ? request->strobes : OUT_STATE + size,
                   request->strobes ? "strobe" : "the orbit");
    Orbit orbit = {.strobes = results};
    if (request->strobes)
        return orbit;
    orbit.lyapunov = leaf(graph, OP_RESULT, results[OUT_LYAPUNOV]);
    orbit.lyapunov_error = leaf(graph, OP_RESULT, results[OUT_ERROR]);
    orbit.cycles = leaf(graph, OP_RESULT, results[OUT_CYCLES]);
    orbit.is_endemic = leaf(graph, OP_RESULT, results[OUT_IS_ENDEMIC]);
    orbit.duration = times(graph, orbit.cycles, tangent.period);
    for (int k = 0; k < size; k++)
        orbit.start[k] = leaf(graph, OP_RESULT, results[OUT_STATE + k]);
    return orbit;
}

static Program cycle_program(Plan *plan, const LongRun *run, const Steady *steady) {
    Graph *graph = plan->graph;
    int size = run->reduction.free.count;
    Node focus[MAX_STATES] = {0}, initial[MAX_STATES], values[MAX_STATES], largest = ZERO;
    Tangent tangent = {.period = choose(graph, steady->pair[1],
                                        over(graph, constant(graph, 6), steady->pair[1]), ONE)};
    free_values(run, steady, focus);
    take_free_base(plan, run, focus, &tangent, values);
    for (int k = 0; k < size; k++) {
        Node *rate = &tangent.base_rates.items[k],
             offset = minus(graph, leaf(graph, OP_STATE, k), focus[k]);
        *rate = plus(graph, *rate, times(graph, leaf(graph, OP_HELD, 0), offset));
        initial[k] = run->initial[free_state(run, k)];
        largest = binary(graph, OP_MAX, largest, unary(graph, OP_ABS, initial[k]));
    }
    largest = choose(graph, largest, largest, ONE);
    linearise_base(graph, &tangent);
    Program program = tangent_program(plan, &tangent);
    add_kinds(&program, plan->model, run);
    program_inputs(&program, "IN_INITIAL", initial, size);
    program_inputs(&program, "IN_PAIR", steady->pair, 2);
    program_inputs(&program, "IN_GROWTH", steady->real, 1);
    program_inputs(&program, "IN_MODES", steady->focus, 4 * size);
    program_inputs(&program, "IN_SIZE", &largest, 1);
    emit_function(&program, "observe", &tangent.base_rates);
    return program;
}

Orbit plan_limit_cycle(Plan *plan, const LongRun *run, const Choice *choice) {
    int size = run->reduction.free.count;
    Steady steady;
    plan_steady(plan, run, choice, FOR_GUESS, &steady);
    Program program = cycle_program(plan, run, &steady);
    Solve solve = lap_solve(&program, "approach cycle");
    solve.checks_itself = true;
    solve.advice[STATUS_UNDEFINED] = "no limit cycle was found around the equilibrium";
    solve.advice[STATUS_NOT_CONVERGED] =
        "the equilibrium is unstable, but no limit cycle could be followed out from it";
    solve.advice[STATUS_ILL_CONDITIONED] =
        "the cycle is too near a Hopf point or a fold for this tolerance";
    const int *results = plan_solve(plan, solve, size + 1, "the limit cycle");
    Orbit orbit = {.duration = leaf(plan->graph, OP_RESULT, results[size]), .is_endemic = ONE};
    for (int k = 0; k < size; k++)
        orbit.start[k] = leaf(plan->graph, OP_RESULT, results[k]);
    return orbit;
}
