#include "analysis/master.h"

#include "analysis/motion.h"
#include "codegen/emitter.h"
#include "expr/transform.h"
#include "model/birth_death.h"
#include "model/probe.h"
#include "model/structure.h"

typedef enum { WANT_RATE, WANT_TIME, WANT_HAZARD } Wanted;

enum { MOST_STEADY_CELLS = 1 << 17, MOST_CELLS = 1 << 12 };

typedef struct {
    Wanted wanted;
    BirthDeath chain;
    Node cases, origin, length; /* the period or the horizon; NO_NODE for constant rates */
    Node shown;                 /* whose mean is wanted; or NO_NODE */
    GuardList guards;
} Question;

static bool ask(const Call *call, Wanted wanted, Question *question) {
    Plan *plan = call->plan;
    Model *model = plan->model;
    Node initial[MAX_STATES];
    *question = (Question){.wanted = wanted, .shown = NO_NODE};
    if (!plan_initial_states(plan, initial))
        return false;
    const char *why = find_birth_death(model, initial, &question->chain);
    if (why)
        return FAIL_SYNTAX(
            plan->error, call->syntax,
            "%s needs flows that move one count up and down, as in an SIS model, but %s",
            call->name, why);
    if (wanted != WANT_HAZARD && is_aperiodic(model))
        return FAIL_SYNTAX(
            plan->error, call->syntax,
            "%s needs constant or periodic coefficients, but this model uses t and has no 'period'",
            call->name);
    const BirthDeath *chain = &question->chain;
    bool varies = node_uses(plan->graph, chain->up, USES(OP_TIME)) ||
                  node_uses(plan->graph, chain->down, USES(OP_TIME));
    question->length = varies ? model->period : NO_NODE;
    question->origin = varies && wanted != WANT_RATE ? model->start : ZERO;
    question->cases = wanted == WANT_RATE ? ONE : initial[chain->state];
    Node inflow =
        without_states(model, model->states.items[chain->state].derivative, model->infected);
    add_guard(model, &question->guards,
              (Guard){vanishes(model, inflow), STATUS_UNDEFINED,
                      "imported cases keep infection from dying out", NULL});
    return true;
}

static Program chain_program(Plan *plan, const Question *question) {
    Graph *graph = plan->graph;
    const BirthDeath *chain = &question->chain;
    bool is_steady = question->length == NO_NODE;
    Program program = plan_program(plan);
    Node rates[] = {chain->up, chain->down, question->shown == NO_NODE ? ZERO : question->shown};
    Node wanted = constant(graph, question->wanted);
    program_define(&program, "MOST_CELLS", is_steady ? MOST_STEADY_CELLS : MOST_CELLS);
    program_define(&program, "WANT_TIME", WANT_TIME);
    program_define(&program, "WANT_HAZARD", WANT_HAZARD);
    program_define(&program, "WANTS_MEAN", question->shown != NO_NODE);
    program_inputs(&program, "IN_WANTED", &wanted, 1);
    program_inputs(&program, "IN_CASES", &question->cases, 1);
    program_inputs(&program, "IN_ORIGIN", &question->origin, 1);
    emit_function(&program, "chain_rates", &(NodeList){rates, 3});
    program.work = is_steady ? 1e4 : 1e5;
    if (is_steady)
        return program;
    Node span =
        choose(graph, question->length, over(graph, question->length, constant(graph, 16)), ONE);
    program_inputs(&program, "IN_PERIOD", &question->length, 1);
    program_inputs(&program, "IN_SPAN", &span, 1);
    program_define(&program, "UP_VARIES", node_uses(graph, chain->up, USES(OP_TIME)));
    program_define(&program, "DOWN_VARIES", node_uses(graph, chain->down, USES(OP_TIME)));
    PUSH(&graph->arena, program.system.watched, chain->up);
    PUSH(&graph->arena, program.system.watched, chain->down);
    program.taylor_files = "chain master_step";
    return program;
}

static Node answer(const Call *call, const Question *question) {
    Plan *plan = call->plan;
    Graph *graph = plan->graph;
    Program program = chain_program(plan, question);
    Solve solve = {.guards = question->guards};
    Node cases = question->cases;
    add_guard(plan->model, &solve.guards,
              (Guard){both(graph, is_whole(graph, cases), binary(graph, OP_GREATER, cases, ZERO)),
                      STATUS_INVALID,
                      "the chain starts from a whole number of cases, and at least 1", NULL});
    solve.advice[STATUS_INVALID] =
        "a rate is negative or not a number; a population must be a whole number";
    solve.advice[STATUS_UNDEFINED] = "infection can last for ever, or the expression has no value";
    solve.advice[STATUS_STEP_LIMIT] =
        "the population has no bound, or is too large for the master equation";
    solve.advice[STATUS_ILL_CONDITIONED] = "the chance of extinction is below 1e-250";
    solve_finish(&solve, &program, question->length == NO_NODE ? "chain stationary" : "master",
                 NULL);
    solve.recipe.is_scalar = true;
    return leaf(graph, OP_RESULT, *plan_solve(plan, solve, 1, call->name));
}

bool plan_log_hazard(const Call *call, bool from_one, Node horizon, Node *node) {
    Question question;
    if (!ask(call, WANT_HAZARD, &question))
        return false;
    question.length = horizon;
    question.cases = from_one ? ONE : question.cases;
    *node = answer(call, &question);
    return true;
}

static bool plan_logarithm(const Call *call, Wanted wanted, Node *node) {
    Question question;
    if (!ask(call, wanted, &question))
        return false;
    *node = answer(call, &question);
    return true;
}

static bool plan_plain(const Call *call, Wanted wanted, Node *node) {
    Graph *graph = call->plan->graph;
    if (!plan_logarithm(call, wanted, node))
        return false;
    Node fits = binary(graph, OP_LESS, unary(graph, OP_ABS, *node), constant(graph, 700));
    const char *why =
        arena_format(&graph->arena, "it is beyond the range of doubles; use log_%s", call->name);
    *node = call_guarded(call, unary(graph, OP_EXP, *node), fits, STATUS_ILL_CONDITIONED, why);
    return true;
}

bool plan_extinction_rate(const Call *call, Node *node) {
    return plan_plain(call, WANT_RATE, node);
}

bool plan_log_extinction_rate(const Call *call, Node *node) {
    return plan_logarithm(call, WANT_RATE, node);
}

bool plan_mean_extinction_time(const Call *call, Node *node) {
    return plan_plain(call, WANT_TIME, node);
}

bool plan_log_mean_extinction_time(const Call *call, Node *node) {
    return plan_logarithm(call, WANT_TIME, node);
}

bool plan_quasi_stationary(const Call *call, Node *node) {
    Plan *plan = call->plan;
    Question question;
    if (!call_expression(call, call->arguments.items[0], true, node) ||
        !ask(call, WANT_RATE, &question))
        return false;
    question.origin = plan->model->start;
    question.shown = substitute(plan->graph, *node, OP_STATE, question.chain.value);
    StateSet unknown = states_in(plan->model, question.shown);
    if (unknown)
        return FAIL_SYNTAX(plan->error, call->arguments.items[0],
                           "%s does not follow from the number of cases",
                           state_names(plan->model, STATE_BIT(first_state(unknown))));
    *node = answer(call, &question);
    return true;
}
