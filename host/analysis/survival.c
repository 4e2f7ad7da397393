#include "analysis/survival.h"

#include "analysis/large_route.h"
#include "analysis/large_survival.h"
#include "analysis/lineage.h"
#include "analysis/master.h"
#include "analysis/motion.h"
#include "model/branching.h"
#include "model/structure.h"

#include <float.h>
#include <math.h>

typedef struct {
    Node log_survival, log_extinction;
} Chances;

typedef struct {
    bool *first; /* by state: the types of the first cases */
    Node horizon, *initial;
    bool is_master, holds_initial;
    GuardList guards;
} Question;

/* Sets whether the option has the second of its two values. */
static bool read_either(const Call *call, const char *label, const char *usual, const char *other,
                        bool *is_other) {
    const Syntax *option = call_option(call, label);
    const char *name = !option ? usual : option->kind == SYNTAX_NAME ? option->name : "";
    *is_other = same(name, other);
    return !option || *is_other || same(name, usual) ||
           FAIL_SYNTAX(call->plan->error, option, "the %s is %s or %s", label, usual, other);
}

static bool check_model(const Call *call, const Question *question) {
    Model *model = call->plan->model;
    const char *why = NULL;
    if (!model->infected)
        why = "needs the states listed under 'infected'";
    else if (model->stages)
        why = "is not available with stays; a whole shape can be written as a chain of states";
    else if (!model->has_flows && !is_discrete(model))
        why = "needs 'flows': equations do not say what happens to each case";
    else if (model->is_oversize && question->is_master)
        why = "has no method=master for a model as large as this";
    else if (is_discrete(model) && state_count(model->infected) > MAX_LINEAR_STATES)
        why = "takes at most 32 infected states in discrete time";
    else if (question->horizon == INFINITE && question->is_master)
        why = "needs horizon= with method=master, since a finite chain always dies out in the end";
    else if (question->horizon == INFINITE && is_aperiodic(model))
        why = "needs horizon=, since this model uses t and has no 'period'";
    else if (question->is_master && call_option(call, "background"))
        why = "has no background with method=master, which starts from the initial state";
    return !why || FAIL_SYNTAX(call->plan->error, call->syntax, "%s %s", call->name, why);
}

static void require(const Call *call, Question *question, Node holds, const char *why) {
    add_guard(call->plan->model, &question->guards, (Guard){holds, STATUS_INVALID, why, NULL});
}

/* The horizon ends at a date, and dates are rounded. */
static void require_resolution(const Call *call, Question *question) {
    Graph *graph = call->plan->graph;
    Node shortest = times(graph, constant(graph, DBL_EPSILON / fmax(call->plan->tolerance, 1e-10)),
                          unary(graph, OP_ABS, call->plan->model->start));
    Node holds = either(graph, binary(graph, OP_EQUAL, question->horizon, ZERO),
                        binary(graph, OP_GREATER_EQUAL, question->horizon, shortest));
    add_guard(call->plan->model, &question->guards,
              (Guard){holds, STATUS_ILL_CONDITIONED,
                      "the horizon is lost in the rounding of the start date", NULL});
}

static bool ask(const Call *call, Question *question) {
    Graph *graph = call->plan->graph;
    *question = (Question){.first = NEW(&graph->arena, bool, call->plan->model->states.count),
                           .horizon = INFINITE};
    if (!call_expression(call, call_option(call, "horizon"), false, &question->horizon) ||
        !read_either(call, "method", "branching", "master", &question->is_master) ||
        !read_either(call, "background", "disease_free", "initial", &question->holds_initial) ||
        !check_model(call, question) || !find_initial_states(call->plan, &question->initial))
        return false;
    Node horizon = question->horizon;
    require(call, question, binary(graph, OP_GREATER_EQUAL, horizon, ZERO),
            "the horizon is negative");
    require_resolution(call, question);
    if (question->is_master)
        require(call, question, is_finite(graph, horizon), "method=master needs a finite horizon");
    if (is_discrete(call->plan->model))
        require(call, question, binary(graph, OP_EQUAL, horizon, unary(graph, OP_FLOOR, horizon)),
                "the horizon is a whole number of steps");
    return true;
}

/* log(1/(1 + exp(-odds))), without overflow. */
static Node log_chance(Graph *graph, Node odds) {
    Node small = unary(graph, OP_EXP, unary(graph, OP_NEGATE, unary(graph, OP_ABS, odds)));
    return minus(graph, binary(graph, OP_MIN, odds, ZERO), unary(graph, OP_LOG1P, small));
}

static bool place_process(Plan *plan, const Question *question, Tangent *process) {
    Model *model = plan->model;
    StateSet first = 0;
    for (int i = 0; i < model->states.count; i++)
        first |= question->first[i] ? STATE_BIT(i) : 0;
    process->linear = branching_process(model, first, &process->guards);
    if (!question->holds_initial)
        return place_at_free_state(plan, process, model->infected);
    substitute_entries(plan->graph, &process->linear, question->initial);
    add_linearisation_guards(model, model->infected, &process->guards);
    process->period = tangent_is_constant(plan, process) ? NO_NODE : model->period;
    return true;
}

/* The large route has each chance of survival to a share of itself, so the chance of extinction
 * loses digits where that is nearly 1. */
static bool find_large_chances(const Call *call, const Question *question, Chances *chances) {
    Model *model = call->plan->model;
    Graph *graph = &model->graph;
    const Node *survivals = NULL;
    if (!plan_large_survival(call, question->horizon,
                             question->holds_initial ? question->initial : NULL, question->guards,
                             &survivals))
        return false;
    Node loss = ZERO;
    *chances = (Chances){ZERO, ZERO};
    for (int i = 0; i < model->states.count; i++) {
        if (!question->first[i])
            continue;
        Node cases = question->initial[i], dying = minus(graph, ONE, survivals[i]);
        Node log_dying = unary(graph, OP_LOG1P, unary(graph, OP_NEGATE, survivals[i]));
        chances->log_survival = unary(graph, OP_LOG, survivals[i]);
        chances->log_extinction = plus(graph, chances->log_extinction,
                                       choose(graph, cases, times(graph, cases, log_dying), ZERO));
        loss = plus(graph, loss, times(graph, cases, binary(graph, OP_RATIO, survivals[i], dying)));
    }
    Node is_accurate = binary(graph, OP_LESS, loss, constant(graph, 1e4));
    chances->log_extinction =
        call_guarded(call, chances->log_extinction, is_accurate, STATUS_ILL_CONDITIONED,
                     "extinction is too unlikely to be found to the tolerance");
    return true;
}

/* The survival is that of one case, so it serves only if `first` is a single type. */
static bool find_chances(const Call *call, const Question *question, bool from_one,
                         Chances *chances) {
    Graph *graph = call->plan->graph;
    Tangent process = {.guards = question->guards};
    Node odds[MAX_STATES];
    if (question->is_master) {
        if (!plan_log_hazard(call, from_one,
                             plan_guarded(call->plan, question->horizon, question->guards), odds))
            return false;
        chances->log_survival = unary(graph, OP_NEGATE, unary(graph, OP_EXP, odds[0]));
        chances->log_extinction = unary(
            graph, OP_LOG, unary(graph, OP_NEGATE, unary(graph, OP_EXPM1, chances->log_survival)));
        return true;
    }
    if (takes_large_route(call))
        return find_large_chances(call, question, chances);
    if (!place_process(call->plan, question, &process))
        return false;
    plan_odds(call->plan, &process, question->horizon, odds);
    *chances = (Chances){ZERO, ZERO};
    for (int j = 0; j < process.linear.size; j++) {
        int state = process.linear.state[j];
        if (!question->first[state])
            continue;
        chances->log_survival = log_chance(graph, odds[j]);
        chances->log_extinction = plus(graph, chances->log_extinction,
                                       times(graph, question->initial[state],
                                             log_chance(graph, unary(graph, OP_NEGATE, odds[j]))));
    }
    return true;
}

static bool plan_one_case(const Call *call, Node *log_survival) {
    Question question;
    Chances chances;
    Model *model = call->plan->model;
    if (!ask(call, &question) ||
        !call_members(call, call->arguments.items[0], infected_marks(model), "an infected state",
                      question.first))
        return false;
    if (mark_count(model, question.first) > 1)
        return FAIL_SYNTAX(call->plan->error, call->arguments.items[0],
                           "%s takes one state%s; for several cases, use extinction", call->name,
                           has_groups(model) ? " of one group, as in I[1]" : "");
    if (!find_chances(call, &question, true, &chances))
        return false;
    *log_survival = chances.log_survival;
    return true;
}

bool plan_survival(const Call *call, Node *node) {
    if (!plan_one_case(call, node))
        return false;
    *node = unary(call->plan->graph, OP_EXP, *node);
    return true;
}

bool plan_log_survival(const Call *call, Node *node) {
    Graph *graph = call->plan->graph;
    if (!plan_one_case(call, node))
        return false;
    Node may_survive = binary(graph, OP_GREATER, *node, constant(graph, -1e299));
    *node = call_guarded(call, *node, may_survive, STATUS_UNDEFINED,
                         "extinction is certain, so survival has no logarithm");
    return true;
}

bool plan_extinction(const Call *call, Node *node) {
    Model *model = call->plan->model;
    Graph *graph = &model->graph;
    Question question;
    Chances chances;
    if (!ask(call, &question))
        return false;
    GuardList guards = {0};
    for (int i = 0; i < model->states.count; i++) {
        Node cases = is_infected(model, i) ? question.initial[i] : ZERO;
        question.first[i] = cases != ZERO;
        add_guard(
            model, &guards,
            (Guard){
                both(graph, is_whole(graph, cases), binary(graph, OP_GREATER_EQUAL, cases, ZERO)),
                STATUS_INVALID,
                "extinction needs whole numbers of initial cases; survival(STATE) takes one",
                NULL});
    }
    question.first = mark_count(model, question.first) ? question.first : infected_marks(model);
    if (!find_chances(call, &question, false, &chances))
        return false;
    *node = plan_guarded(call->plan, unary(graph, OP_EXP, chances.log_extinction), guards);
    return true;
}
