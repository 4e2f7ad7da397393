#include "analysis/lineage.h"

#include "expr/switch.h"

enum { MANY_KNOTS = 16, FEW_KNOTS = 4, FEW_TYPES = 4, FEW_PIECES = 96, MANY_PIECES = 1024 };

/* A horizon, as whole periods and the rest. */
typedef struct {
    Node laps, lead;
} Span;

/* Room for pieces limits how many points a launch takes, so plain waves get little. */
static int usual_pieces(Program *program, const Tangent *process) {
    const NodeList *rates = &program->system.watched;
    bool is_plain = process->base_rates.count == 0 && !has_jumps(&process->linear) &&
                    modes_below(program->graph, rates->items, rates->count).count == 0;
    return is_plain ? FEW_PIECES : MANY_PIECES;
}

static void add_record(Program *program, const Tangent *process) {
    Graph *graph = program->graph;
    const NodeList *rates = &program->system.watched;
    int terms = 0, breeds[MAX_STATES] = {0};
    IntList places = {0};
    for (int i = 0; i < process->linear.entries.count; i++)
        breeds[process->linear.entries.items[i].column] |= process->linear.entries.items[i].is_gain;
    for (int e = 0; e < rates->count; e++) {
        PUSH(&graph->arena, places, terms);
        terms += node_uses(graph, rates->items[e], USES_MOTION) ? program->order + 1 : 1;
    }
    program_define(program, "RECORDS", true);
    program_define(program, "TERMS", terms);
    program_define(program, "USUAL_PIECES", usual_pieces(program, process));
    program_table(program, "entry_place", places.items, places.count);
    program_table(program, "type_breeds", breeds, process->linear.size);
}

/* With knots the horizon is endless, and `last` is null. Otherwise it holds the odds at the
 * horizon. */
static const int *solve_lines(Plan *plan, Tangent process, int knots, Span span, const Node *last) {
    bool is_map = is_discrete(plan->model) || (knots && process.period == NO_NODE);
    process.period = is_map && process.period == NO_NODE ? ONE : process.period;
    Program program = tangent_program(plan, &process);
    program_define(&program, "KNOTS", knots);
    program_inputs(&program, "IN_LAPS", &span.laps, 1);
    program_inputs(&program, "IN_LEAD", &span.lead, 1);
    program_inputs(&program, "IN_ODDS", last, last ? process.linear.size : 0);
    if (is_map)
        evaluate_entries(&program, "matrix");
    else
        add_record(&program, &process);
    Arena *arena = &plan->graph->arena;
    const char *analysis = knots ? "survival" : "horizon";
    Solve solve = {.guards = process.guards};
    solve.advice[STATUS_INVALID] =
        "a rate is negative or not a number, or more than all cases survive a step";
    solve.advice[STATUS_ILL_CONDITIONED] =
        "it is too near the threshold for this tolerance, or a part of the process underflows";
    solve.advice[STATUS_STEP_LIMIT] = "the horizon or the period needs too many steps";
    solve_finish(&solve, &program,
                 arena_format(arena,
                              is_map ? "line pass_map %s" : "line record line_taylor pass_flow %s",
                              analysis),
                 arena_format(arena, "line record line_stiff pass_flow %s", analysis));
    return plan_solve(plan, solve, (knots ? knots : 1) * process.linear.size,
                      "the odds of survival");
}

static void odds_before(Plan *plan, Tangent process, Span span, Node *odds) {
    process.origin = plan->model->start;
    const int *results = solve_lines(plan, process, 0, span, odds);
    for (int j = 0; j < process.linear.size; j++)
        odds[j] = leaf(plan->graph, OP_RESULT, results[j]);
}

static void finite_odds(Plan *plan, const Tangent *process, Node horizon, Node *odds) {
    Graph *graph = plan->graph;
    Span span = {ZERO, horizon};
    if (process->period != NO_NODE) {
        span.laps = unary(graph, OP_FLOOR, over(graph, horizon, process->period));
        span.lead = binary(graph, OP_MAX,
                           minus(graph, horizon, times(graph, span.laps, process->period)), ZERO);
    }
    for (int j = 0; j < process->linear.size; j++)
        odds[j] = constant(graph, 1e300);
    odds_before(plan, *process, span, odds);
}

/* One solve, which the start is no input of, gives the odds at evenly spaced dates. From the next
 * of those, a short one goes back to the start. */
static void shared_odds(Plan *plan, const Tangent *process, Node *odds) {
    Graph *graph = plan->graph;
    int size = process->linear.size, count = size <= FEW_TYPES ? MANY_KNOTS : FEW_KNOTS;
    const int *results = solve_lines(plan, *process, count, (Span){ZERO, ZERO}, NULL);
    Node knots = constant(graph, count), gap = over(graph, process->period, knots);
    Node place = over(graph, plan->model->start, gap);
    Node next = plus(graph, unary(graph, OP_FLOOR, place), ONE),
         knot = binary(graph, OP_MOD, next, knots);
    for (int j = 0; j < size; j++) {
        odds[j] = leaf(graph, OP_RESULT, results[j]);
        for (int k = 1; k < count; k++)
            odds[j] = choose(graph, binary(graph, OP_EQUAL, knot, constant(graph, k)),
                             leaf(graph, OP_RESULT, results[k * size + j]), odds[j]);
    }
    odds_before(plan, *process, (Span){ZERO, times(graph, minus(graph, next, place), gap)}, odds);
}

static void endless_odds(Plan *plan, const Tangent *process, Node ends, Node *odds) {
    Tangent own = *process;
    if (own.period == NO_NODE && !tangent_is_constant(plan, &own)) {
        GuardList guards = {0};
        add_guard(plan->model, &guards,
                  (Guard){ends, STATUS_UNDEFINED,
                          "the coefficients have no period, so the horizon must be finite", NULL});
        for (int j = 0; j < own.linear.size; j++)
            odds[j] = plan_guarded(plan, ZERO, guards);
        return;
    }
    if (own.period != NO_NODE && own.base_rates.count == 0 && !is_discrete(plan->model) &&
        plan->model->start != ZERO) {
        shared_odds(plan, process, odds);
        return;
    }
    own.origin = own.period == NO_NODE ? ZERO : plan->model->start;
    const int *results = solve_lines(plan, own, 1, (Span){ZERO, ZERO}, NULL);
    for (int j = 0; j < own.linear.size; j++)
        odds[j] = leaf(plan->graph, OP_RESULT, results[j]);
}

void plan_odds(Plan *plan, const Tangent *process, Node horizon, Node *odds) {
    Graph *graph = plan->graph;
    Node ends = is_finite(graph, horizon), finite[MAX_STATES] = {0};
    if (ends != ONE)
        endless_odds(plan, process, ends, odds);
    if (ends != ZERO)
        finite_odds(plan, process, choose(graph, ends, horizon, ZERO), finite);
    for (int j = 0; ends != ZERO && j < process->linear.size; j++)
        odds[j] = ends == ONE ? finite[j] : choose(graph, ends, finite[j], odds[j]);
}
