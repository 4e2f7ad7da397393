#include "analysis/orbit_quantities.h"

#include "analysis/orbit.h"
#include "analysis/outbreak.h"
#include "analysis/threshold.h"
#include "expr/transform.h"
#include "model/structure.h"

#include <math.h>

enum { MOST_STROBES = 1024 };

typedef struct {
    LongRun *run;
    Orbit orbit;
    bool is_forced;
} Question;

static bool read_request(const Call *call, Node cycles, OrbitRequest *request) {
    *request = usual_request(call->plan->graph, cycles);
    const Syntax *option = call_option(call, "cycles");
    bool is_attractor = option && option->kind == SYNTAX_NAME && same(option->name, "attractor");
    request->cycles = is_attractor ? ZERO : cycles;
    if (!is_attractor && !call_expression(call, option, false, &request->cycles))
        return false;
    if (option && !is_attractor && request->cycles == ZERO)
        return FAIL_SYNTAX(call->plan->error, option, "cycles is 1, 2, ... or attractor");
    return call_expression(call, call_option(call, "transient"), false, &request->transient) &&
           call_expression(call, call_option(call, "periods"), false, &request->periods);
}

static bool refuse_options(const Call *call, const char *labels, const char *why) {
    NameList names = split_words(&call->plan->graph->arena, labels);
    for (int i = 0; i < names.count; i++)
        if (call_option(call, names.items[i]))
            return FAIL_SYNTAX(call->plan->error, call_option(call, names.items[i]), "'%s' %s",
                               names.items[i], why);
    return true;
}

/* Whatever is made from the orbit uses its duration or its start, which carry the guard. */
static bool ask(const Call *call, Question *question) {
    OrbitRequest request;
    Choice choice;
    if (!read_request(call, ONE, &request) || !read_choice(call, &choice) ||
        !begin_long_run(call, 0, &question->run) || !check_smooth_enough(call, question->run))
        return false;
    Orbit *orbit = &question->orbit;
    question->is_forced = run_is_forced(call->plan->model, question->run);
    if (!question->is_forced) {
        *orbit = plan_limit_cycle(call->plan, question->run, &choice);
        return refuse_options(call, "cycles transient periods",
                              "is for seasonal models; this one has only its limit cycle");
    }
    *orbit = plan_forced_orbit(call->plan, question->run, &request);
    if (request.cycles != ZERO)
        orbit->duration = call_guarded(call, orbit->duration, orbit->is_endemic, STATUS_UNDEFINED,
                                       "infection dies out, so there is no endemic orbit");
    return refuse_options(call, "branch near",
                          "picks an equilibrium, and a seasonal model has none");
}

/* A run of the full model over the orbit. Rounding may leave a fixed state just below zero. */
static Node measure_orbit(const Call *call, const Question *question, Kind kind, Node expression,
                          Node length) {
    Model *model = call->plan->model;
    Graph *graph = &model->graph;
    Node initial[MAX_STATES];
    eliminate_fixed(model, &question->run->reduction, initial);
    for (int i = 0; i < model->states.count; i++) {
        initial[i] = substitute(graph, initial[i], OP_STATE, question->orbit.start);
        initial[i] = model->has_flows ? binary(graph, OP_MAX, initial[i], ZERO) : initial[i];
    }
    Dates dates = {model->start, plus(graph, model->start, length), NO_NODE};
    return plan_bounded_measure(call->plan, initial, dates,
                                (Measure){.kind = kind, .expression = expression}, call->name);
}

static void warn_if_unstable(const Call *call, Question *question) {
    Graph *graph = call->plan->graph;
    Orbit *orbit = &question->orbit;
    Node growth = times(graph, orbit->lyapunov, orbit->duration);
    orbit->duration = call_guarded(
        call, orbit->duration, binary(graph, OP_LESS, growth, constant(graph, 1e-6)), STATUS_OK,
        "the orbit is unstable, so the model does not follow it; cycles=attractor takes the one "
        "that it does follow, and attractor_period shows whether there is one");
}

static bool ask_about(const Call *call, Question *question, Node *expression) {
    const Syntax *argument = call->arguments.items[0];
    if (!call_expression(call, argument, true, expression) || !ask(call, question))
        return false;
    if (question->is_forced && !call_option(call, "cycles"))
        warn_if_unstable(call, question);
    return check_lasting(call, question->run, argument, *expression);
}

/* A limit cycle has no date of its own, so it is at its height at the start. */
static Node wait_for_height(const Call *call, const Question *question) {
    Model *model = call->plan->model;
    Node height = model->infected
                      ? sum_of_states(model, model->infected)
                      : leaf(&model->graph, OP_STATE, question->run->reduction.state[0]);
    Node longer = times(&model->graph, constant(&model->graph, 1.5), question->orbit.duration);
    return minus(&model->graph, measure_orbit(call, question, KIND_PEAK_TIME, height, longer),
                 model->start);
}

bool plan_orbit_at(const Call *call, Node *node) {
    Graph *graph = call->plan->graph;
    Question question;
    Node date = NO_NODE;
    if (!call_expression(call, call->arguments.items[1], false, &date) ||
        !ask_about(call, &question, node))
        return false;
    Node wait = minus(graph, date, call->plan->model->start);
    if (!question.is_forced)
        wait = plus(graph, wait, wait_for_height(call, &question));
    *node = measure_orbit(call, &question, KIND_AT, *node,
                          binary(graph, OP_MOD, wait, question.orbit.duration));
    return true;
}

static bool plan_orbit_extreme(const Call *call, double sign, Node *node) {
    Graph *graph = call->plan->graph;
    Question question;
    if (!ask_about(call, &question, node))
        return false;
    Node factor = constant(graph, sign);
    *node = times(graph, factor,
                  measure_orbit(call, &question, KIND_PEAK, times(graph, factor, *node),
                                question.orbit.duration));
    return true;
}

bool plan_orbit_min(const Call *call, Node *node) {
    return plan_orbit_extreme(call, -1, node);
}

bool plan_orbit_max(const Call *call, Node *node) {
    return plan_orbit_extreme(call, 1, node);
}

bool plan_orbit_mean(const Call *call, Node *node) {
    Question question;
    if (!ask_about(call, &question, node))
        return false;
    Node duration = question.orbit.duration;
    *node = over(call->plan->graph, measure_orbit(call, &question, KIND_SUM, *node, duration),
                 duration);
    return true;
}

bool plan_orbit_period(const Call *call, Node *node) {
    Question question;
    if (!ask(call, &question))
        return false;
    *node = question.orbit.duration;
    return true;
}

static Node distance_from_one(Graph *graph, const Number *number) {
    Node real = minus(graph, number->parts[PART_RE], ONE), imaginary = number->parts[PART_IM];
    return plus(graph, times(graph, real, real), times(graph, imaginary, imaginary));
}

/* The multiplier of a limit cycle that is nearest 1 belongs to the motion along it. */
bool plan_orbit_multiplier(const Call *call, Node *node) {
    Graph *graph = call->plan->graph;
    Question question;
    if (!ask(call, &question))
        return false;
    const Orbit *orbit = &question.orbit;
    if (question.is_forced || question.run->reduction.free.count == 1) {
        *node = unary(graph, OP_EXP,
                      times(graph, question.is_forced ? orbit->lyapunov : ONE, orbit->duration));
        return true;
    }
    Number all[MAX_STATES];
    Tangent tangent = orbit_tangent(call->plan, question.run, orbit);
    plan_spectrum(call, &tangent, all);
    Node first = distance_from_one(graph, &all[0]), is_trivial = ONE;
    for (int k = 1; k < tangent.linear.size; k++)
        is_trivial = both(graph, is_trivial,
                          binary(graph, OP_LESS_EQUAL, first, distance_from_one(graph, &all[k])));
    *node =
        unary(graph, OP_EXP,
              choose(graph, is_trivial, all[1].parts[PART_LOG_ABS], all[0].parts[PART_LOG_ABS]));
    return true;
}

bool plan_orbit_multipliers(const Call *call, Number *elements, int *length) {
    Question question;
    if (!ask(call, &question))
        return false;
    Tangent tangent = orbit_tangent(call->plan, question.run, &question.orbit);
    plan_spectrum(call, &tangent, elements);
    *length = tangent.linear.size;
    return true;
}

static bool ask_attractor(const Call *call, bool needs_period, Node shown, int strobes,
                          Orbit *orbit) {
    OrbitRequest request;
    LongRun *run = NULL;
    if (needs_period && call->plan->model->period == NO_NODE)
        return FAIL_SYNTAX(
            call->plan->error, call->syntax,
            "%s counts periods, and the model has no 'period'; for a limit cycle, use orbit_period",
            call->name);
    if (!read_request(call, ZERO, &request) || !begin_long_run(call, 0, &run) ||
        !check_smooth_enough(call, run) || !check_lasting(call, run, call->syntax, shown))
        return false;
    request.shown = shown;
    request.strobes = strobes;
    request.needs_no_orbit = !needs_period;
    *orbit = plan_forced_orbit(call->plan, run, &request);
    return true;
}

bool plan_attractor_period(const Call *call, Node *node) {
    Orbit orbit = {0};
    bool done = ask_attractor(call, true, ZERO, 0, &orbit);
    *node = orbit.cycles;
    return done;
}

bool plan_lyapunov(const Call *call, Node *node) {
    Orbit orbit = {0};
    bool done = ask_attractor(call, false, ZERO, 0, &orbit);
    *node = orbit.lyapunov;
    return done;
}

bool plan_lyapunov_error(const Call *call, Node *node) {
    Orbit orbit = {0};
    bool done = ask_attractor(call, false, ZERO, 0, &orbit);
    *node = orbit.lyapunov_error;
    return done;
}

bool plan_strobe(const Call *call, NodeList *elements) {
    Graph *graph = call->plan->graph;
    Node shown = NO_NODE, count = NO_NODE;
    if (!call_expression(call, call->arguments.items[0], true, &shown) ||
        !call_expression(call, call->arguments.items[1], false, &count))
        return false;
    double value = is_constant(graph, count) ? term_of(graph, count).value : 0;
    if (!(value >= 1 && value <= MOST_STROBES && value == floor(value)))
        return FAIL_SYNTAX(call->plan->error, call->arguments.items[1],
                           "this must be a whole number from 1 to %d", MOST_STROBES);
    Orbit orbit = {0};
    if (!ask_attractor(call, true, shown, (int)value, &orbit))
        return false;
    for (int k = 0; k < (int)value; k++)
        PUSH(&graph->arena, *elements, leaf(graph, OP_RESULT, orbit.strobes[k]));
    return true;
}

/* A resident that cannot persist leaves the disease-free state. */
bool place_at_resident(const Call *call, Tangent *tangent, StateSet invader) {
    Plan *plan = call->plan;
    Graph *graph = plan->graph;
    LongRun *run = NULL;
    Node values[MAX_STATES];
    if (!begin_long_run(call, invader, &run))
        return false;
    eliminate_fixed(plan->model, &run->reduction, values);
    if (run->reduction.free.count > 0 && run_is_forced(plan->model, run)) {
        OrbitRequest request = usual_request(graph, ONE);
        if (!check_smooth_enough(call, run))
            return false;
        Orbit orbit = plan_forced_orbit(plan, run, &request);
        take_free_base(plan, run, orbit.start, tangent, values);
    } else if (run->reduction.free.count > 0) {
        Steady steady;
        plan_steady(plan, run, &(Choice){.branch = ONE}, FOR_RESIDENT, &steady);
        for (int i = 0; i < plan->model->states.count; i++)
            values[i] = substitute(graph, run->reduction.value[i], OP_STATE, steady.states);
    }
    substitute_entries(graph, &tangent->linear, values);
    add_linearisation_guards(plan->model, invader, &tangent->guards);
    tangent->period = tangent_is_constant(plan, tangent) ? NO_NODE : plan->model->period;
    return true;
}
