#include "analysis/motion.h"

#include "analysis/delay.h"
#include "analysis/large_route.h"
#include "analysis/tangent.h"
#include "codegen/emitter.h"
#include "expr/derive.h"
#include "expr/evaluate.h"
#include "expr/switch.h"
#include "expr/transform.h"
#include "model/events.h"
#include "model/stages.h"
#include "model/structure.h"

#include <math.h>
#include <stdlib.h>

bool plan_initial_states(Plan *plan, Node *initial) {
    for (int i = 0; i < plan->model->states.count; i++)
        initial[i] = plan->model->states.items[i].initial;
    return with_free_values(plan, initial, plan->model->states.count);
}

bool find_initial_states(Plan *plan, Node **initial) {
    *initial = no_state_values(plan->model);
    return plan_initial_states(plan, *initial);
}

typedef struct {
    Model *model;
    const Node *initial;
} Totals;

static bool events_keep(Model *model, Node total) {
    double before = fingerprint(&model->graph, total);
    for (int k = 0; k < model->events.count; k++) {
        Node after = after_event(model, &model->events.items[k], total);
        if (!(fabs(fingerprint(&model->graph, after) - before) <= 1e-13 * before) ||
            modes_below(&model->graph, &after, 1).count > 0)
            return false;
    }
    return true;
}

static bool is_state_or_sum(const Graph *graph, Node node) {
    return term_of(graph, node).op == OP_STATE || term_of(graph, node).op == OP_ADD;
}

/* Marks the states of a plain sum of different ones. Returns false for any other node. */
static bool mark_addends(const Graph *graph, Node node, bool *marks) {
    Term term = term_of(graph, node);
    for (; term.op == OP_ADD; term = term_of(graph, term.operand[0]))
        if (!mark_addends(graph, term.operand[1], marks))
            return false;
    if (term.op != OP_STATE || marks[term.index])
        return false;
    marks[term.index] = true;
    return true;
}

static Node fix_total(Graph *graph, Node node, const Term *term, const void *context) {
    const Totals *totals = context;
    Model *model = totals->model;
    if (term->op != OP_ADD || term_of(graph, node).uses != USES(OP_STATE) ||
        !is_state_or_sum(graph, term_of(graph, node).operand[1]))
        return node_uses(graph, node, USES(OP_STATE)) ? NO_NODE : node;
    bool *outside = allocate((size_t)model->states.count + 1, sizeof(bool)),
         *marks = outside - OUTSIDE;
    bool is_kept = mark_addends(graph, node, marks) && !uses_readings(model, node);
    for (int i = 0; is_kept && i < model->flows.count; i++)
        is_kept = marks[model->flows.items[i].from] == marks[model->flows.items[i].to];
    free(outside);
    return is_kept && events_keep(model, node) ? substitute(graph, node, OP_STATE, totals->initial)
                                               : NO_NODE;
}

void all_with_totals_fixed(Model *model, const Node *initial, Node *expressions, int count) {
    if (model->has_flows)
        rewrite_all(&model->graph, expressions, count, fix_total, &(Totals){model, initial});
}

Node with_totals_fixed(Model *model, const Node *initial, Node expression) {
    all_with_totals_fixed(model, initial, &expression, 1);
    return expression;
}

static Node rate_of(const Motion *motion, int state) {
    Model *model = motion->plan->model;
    return with_totals_fixed(model, motion->initial, model->states.items[state].derivative);
}

static Node change_of(const Motion *motion, int state) {
    Model *model = motion->plan->model;
    return with_totals_fixed(model, motion->initial, state_change(model, state));
}

/* A state whose outflow does not stop when it is empty is followed, in case it turns negative. */
static StateSet needed_states(const Motion *motion, StateSet wanted) {
    Model *model = motion->plan->model;
    for (int i = 0; model->has_flows && i < model->flows.count; i++) {
        const Flow *flow = &model->flows.items[i];
        if (flow->from != OUTSIDE &&
            without_states(model, flow->rate, STATE_BIT(flow->from)) != ZERO)
            wanted |= STATE_BIT(flow->from);
    }
    Links uses = {{0}};
    for (int i = 0; i < model->states.count; i++) {
        uses.next[i] = states_in(model, change_of(motion, i));
        wanted |= model->has_flows && is_set_by_events(model, STATE_BIT(i)) ? STATE_BIT(i) : 0;
    }
    wanted |= model->infected;
    return reachable(&uses, wanted ? wanted : STATE_BIT(0));
}

/* The infected states that sustain each other, if nothing but events feeds them; otherwise none. */
static StateSet closed_group(const Motion *motion, const Links *links, int state) {
    Model *model = motion->plan->model;
    StateSet group = circle_of(links, state);
    for (int i = 0; i < model->states.count; i++)
        if (has_state(group, i) && without_states(model, rate_of(motion, i), group) != ZERO)
            return 0;
    return group;
}

static Node rate_per_head(const Motion *motion, int state) {
    Graph *graph = motion->plan->graph;
    return divide_out(graph, rate_of(motion, state), leaf(graph, OP_STATE, state));
}

static bool is_proportional(const Motion *motion, int state) {
    Graph *graph = motion->plan->graph;
    return divide_out(graph, change_of(motion, state), leaf(graph, OP_STATE, state)) != NO_NODE;
}

static void add_variable(Motion *motion, int state, int group) {
    Graph *graph = motion->plan->graph;
    Node x = leaf(graph, OP_STATE, motion->living);
    motion->seen[state] = motion->living < motion->logs ? unary(graph, OP_EXP, x)
                          : group >= 0 ? times(graph, x, leaf(graph, OP_HELD, group))
                                       : x;
    motion->group[motion->living] = group;
    motion->state[motion->living++] = state;
}

static void add_variables(Motion *motion, StateSet states, int group) {
    for (int i = 0; i < MAX_STATES; i++)
        if (has_state(states, i))
            add_variable(motion, i, group);
}

/* All the infected are lifted together, unless cases are imported. */
static void add_all_variables(Motion *motion) {
    Model *model = motion->plan->model;
    Node *inflows = no_state_values(model);
    for (int i = 0; i < model->states.count; i++)
        inflows[i] = is_infected(model, i) ? model->states.items[i].derivative : ZERO;
    all_without_infection(model, inflows, model->states.count);
    motion->groups = model->infected != 0;
    for (int i = 0; i < model->states.count; i++)
        motion->groups &= inflows[i] == ZERO;
    for (int i = 0; i < model->states.count; i++)
        if (is_infected(model, i))
            add_variable(motion, i, motion->groups - 1);
    motion->infected = motion->living;
    for (int i = 0; i < model->states.count; i++)
        if (!is_infected(model, i))
            add_variable(motion, i, -1);
}

/* The infected states that are logarithms, and then those that can be lifted. */
static void add_relative_variables(Motion *motion) {
    Model *model = motion->plan->model;
    Links links = infection_links(model);
    StateSet placed = 0;
    for (int i = 0; i < model->states.count; i++)
        if (has_state(model->infected, i) && is_proportional(motion, i))
            placed |= STATE_BIT(i);
    motion->logs = state_count(placed);
    add_variables(motion, placed, -1);
    for (int i = 0; i < model->states.count; i++) {
        StateSet group =
            has_state(model->infected & ~placed, i) ? closed_group(motion, &links, i) : 0;
        if (group && !(group & placed)) {
            add_variables(motion, group, motion->groups++);
            placed |= group;
        }
    }
}

Motion plan_motion(Plan *plan, const Node *initial, const NodeList *wanted) {
    Model *model = plan->model;
    Arena *arena = &plan->graph->arena;
    int count = model->states.count;
    Motion motion = {plan,
                     runs_from_tape(model),
                     0,
                     NEW(arena, int, count),
                     NEW(arena, int, count),
                     .seen = NEW(arena, Node, count),
                     .initial = initial};
    if (motion.is_large) {
        add_all_variables(&motion);
        return motion;
    }
    for (int i = 0; i < wanted->count; i++)
        motion.states |= states_in(model, with_totals_fixed(model, initial, wanted->items[i]));
    motion.states = model->stages ? all_states(model) : needed_states(&motion, motion.states);
    if (!model->stages && !is_discrete(model))
        add_relative_variables(&motion);
    StateSet placed = 0;
    for (int i = 0; i < motion.living; i++)
        placed |= STATE_BIT(motion.state[i]);
    add_variables(&motion, model->infected & ~placed, -1);
    motion.infected = motion.living;
    add_variables(&motion, motion.states & ~model->infected, -1);
    return motion;
}

static Node held_factor(const Graph *graph, Node node) {
    Term term = term_of(graph, node);
    bool is_held = term.op == OP_MULTIPLY && term_of(graph, term.operand[1]).op == OP_HELD;
    return is_held ? term.operand[1] : NO_NODE;
}

/* Moves the factor that undoes a lift outwards. What is left inside is then the same node as in
 * the group's own equations, and its series is computed once. */
static Node move_held_out(Graph *graph, Node node, const Term *term, const void *context) {
    (void)node;
    const Node *seen = context;
    if (term->op == OP_STATE)
        return seen[term->index];
    Node a = term->operand[0], b = term->operand[1];
    Node left = held_factor(graph, a), right = held_factor(graph, b);
    bool is_sum = term->op == OP_ADD || term->op == OP_SUBTRACT;
    bool scales = term->op == OP_MULTIPLY || term->op == OP_DIVIDE || term->op == OP_NEGATE;
    if (left != NO_NODE && is_sum && left == right)
        return times(
            graph,
            binary(graph, term->op, term_of(graph, a).operand[0], term_of(graph, b).operand[0]),
            left);
    if (left != NO_NODE && scales)
        return times(graph, binary(graph, term->op, term_of(graph, a).operand[0], b), left);
    if (right != NO_NODE && term->op == OP_MULTIPLY)
        return times(graph, times(graph, a, term_of(graph, b).operand[0]), right);
    return NO_NODE;
}

Node motion_sees(const Motion *motion, Node expression) {
    Node fixed = with_totals_fixed(motion->plan->model, motion->initial, expression);
    return rewrite(motion->plan->graph, fixed, move_held_out, motion->seen);
}

/* A lifted group sees its own variables as they are. */
static void group_sees(const Motion *motion, int group, Node *expressions, int count) {
    Graph *graph = motion->plan->graph;
    Node *seen = allocate((size_t)motion->plan->model->states.count, sizeof(Node));
    for (int i = 0; i < motion->living; i++) {
        bool is_own = group >= 0 && motion->group[i] == group;
        seen[motion->state[i]] = is_own ? leaf(graph, OP_STATE, i) : motion->seen[motion->state[i]];
    }
    rewrite_all(graph, expressions, count, move_held_out, seen);
    free(seen);
}

static Node variable_sees(const Motion *motion, int variable, Node expression) {
    group_sees(motion, motion->group[variable], &expression, 1);
    return expression;
}

static NodeList variable_rates(const Motion *motion) {
    Model *model = motion->plan->model;
    NodeList rates = {0};
    for (int i = 0; i < motion->living; i++)
        PUSH(&model->graph.arena, rates, model->states.items[motion->state[i]].derivative);
    all_with_totals_fixed(model, motion->initial, rates.items, rates.count);
    for (int i = 0; i < rates.count && i < motion->logs; i++)
        rates.items[i] = rate_per_head(motion, motion->state[i]);
    for (int first = 0, end = 1; end <= rates.count; end++)
        if (end == rates.count || motion->group[end] != motion->group[first]) {
            group_sees(motion, motion->group[first], rates.items + first, end - first);
            first = end;
        }
    return rates;
}

static Node variable_after(const Motion *motion, int variable, Node value) {
    Graph *graph = motion->plan->graph;
    value = with_totals_fixed(motion->plan->model, motion->initial, value);
    if (variable >= motion->logs)
        return variable_sees(motion, variable, value);
    Node share = divide_out(graph, value, leaf(graph, OP_STATE, motion->state[variable]));
    return plus(graph, leaf(graph, OP_STATE, variable),
                unary(graph, OP_LOG, variable_sees(motion, variable, share)));
}

static void add_motion_events(Program *program, const Motion *motion, const NodeList *totals) {
    Model *model = motion->plan->model;
    Graph *graph = &model->graph;
    Settings settings = {0};
    for (int k = 0; k < model->events.count; k++) {
        const Event *event = &model->events.items[k];
        for (int i = 0; i < motion->living; i++)
            if (event->value[motion->state[i]] != NO_NODE)
                add_setting(graph, &settings, k, i,
                            variable_after(motion, i, event->value[motion->state[i]]));
        for (int i = 0; i < totals->count; i++) {
            Node added =
                minus(graph, after_event(model, event, totals->items[i]), totals->items[i]);
            if (added != ZERO)
                add_setting(graph, &settings, k, motion->living + i,
                            plus(graph, leaf(graph, OP_STATE, motion->living + i),
                                 motion_sees(motion, binary(graph, OP_MAX, added, ZERO))));
        }
    }
    add_events(program, model, model->start, &settings);
}

Node at_initial_state(const Motion *motion, Node expression) {
    Model *model = motion->plan->model;
    return substitute(&model->graph, at_date(&model->graph, expression, model->start), OP_STATE,
                      motion->initial);
}

bool is_forced(const Motion *motion) {
    for (int i = 0; i < motion->living; i++)
        if (node_uses(motion->plan->graph, state_change(motion->plan->model, motion->state[i]),
                      USES(OP_TIME)))
            return true;
    return false;
}

static Node initial_time_scale(const Motion *motion, StateSet block, StateSet zeroed) {
    Model *model = motion->plan->model;
    Graph *graph = &model->graph;
    Linear linear = linearise(model, block & ~model->readings, zeroed);
    Node time = at_initial_state(motion, shortest_time(model, &linear));
    return choose(graph, time, time, ONE);
}

/* For a large model the fastest exit stands for all rates. */
Node infection_time_scale(const Motion *motion) {
    Model *model = motion->plan->model;
    Graph *graph = &model->graph;
    if (!motion->is_large)
        return initial_time_scale(motion, model->infected, model->infected);
    Node fastest = ZERO;
    for (int i = 0; i < motion->infected; i++) {
        Node slope = derive(graph, model->states.items[motion->state[i]].rest,
                            leaf(graph, OP_STATE, motion->state[i]));
        fastest = binary(graph, OP_MAX, fastest, unary(graph, OP_ABS, slope));
    }
    fastest = at_initial_state(motion, without_infection(model, fastest));
    Node is_usable =
        both(graph, binary(graph, OP_GREATER, fastest, ZERO), is_finite(graph, fastest));
    return choose(graph, is_usable, over(graph, constant(graph, 0.1), fastest), ONE);
}

static void add_start_guards(const Motion *motion, GuardList *guards) {
    Model *model = motion->plan->model;
    Graph *graph = &model->graph;
    add_guard(model, guards,
              (Guard){is_finite(graph, model->start), STATUS_INVALID,
                      "the start is not a finite date", NULL});
    add_initial_guards(model, motion->initial, guards);
}

static void add_taylor_steps(Program *program, const Motion *motion, const NodeList *sums,
                             const NodeList *watched, int *is_log) {
    Graph *graph = program->graph;
    NodeList rates = variable_rates(motion), series = {0};
    for (int i = 0; i < sums->count; i++)
        PUSH(&graph->arena, rates, sums->items[i]);
    for (int i = 0; i < watched->count; i++) {
        Term term = term_of(graph, watched->items[i]), inner = term_of(graph, term.operand[0]);
        is_log[i] = term.op == OP_EXP && inner.op == OP_STATE && inner.index < motion->logs;
        PUSH(&graph->arena, series, is_log[i] ? term.operand[0] : watched->items[i]);
    }
    program->system = (System){rates, series, motion->logs, false};
    program->taylor_files = motion->is_large ? "events motion motion_tape motion_taylor"
                                             : "events motion motion_taylor";
    program->stiff_files = motion->is_large ? NULL : "events motion rosenbrock motion_stiff";
    program->series += motion->is_large ? rates.count / 4 : 0;
    /* These steps aim far below the tolerance, and a CPU waits for each one's length. */
    if (!motion->is_large && motion->plan->model->events.count == 0)
        program->cpu_order = program->order <= 14 ? 16 : 20;
}

static void add_discrete_steps(Program *program, const Motion *motion, const NodeList *sums,
                               const NodeList *watched) {
    const State *states = motion->plan->model->states.items;
    NodeList values = {0};
    for (int i = 0; i < motion->living + sums->count; i++)
        PUSH(&program->graph->arena, values,
             i < motion->living ? motion_sees(motion, states[motion->state[i]].next)
                                : sums->items[i - motion->living]);
    emit_function(program, "next_values", &values);
    emit_function(program, "watched_values", watched);
    program->is_map = true;
    program->taylor_files = "events motion motion_discrete";
}

/* States that are neither logarithms nor lifted, yet could grow again from what underflows. */
static void mark_fragile(Program *program, const Motion *motion) {
    Model *model = motion->plan->model;
    Links links = motion->is_large ? (Links){{0}} : infection_links(model);
    int *is_fragile = NEW(&model->graph.arena, int, motion->living);
    for (int i = motion->logs; i < motion->infected; i++) {
        Node gain = model->states.items[motion->state[i]].gain;
        is_fragile[i] = motion->is_large
                            ? gain != ZERO /* one lift cannot keep every group in range */
                            : motion->group[i] < 0 &&
                                  (states_in(model, gain) & circle_of(&links, motion->state[i]));
    }
    program_table(program, "is_fragile", is_fragile, motion->living);
}

static Node first_span(const Motion *motion) {
    Model *model = motion->plan->model;
    if (is_discrete(model))
        return ONE;
    if (model->period != NO_NODE && is_forced(motion))
        return over(&model->graph, model->period, constant(&model->graph, 16));
    if (!model->stages)
        return motion->is_large ? infection_time_scale(motion)
                                : initial_time_scale(motion, motion->states, 0);
    Node stays = total_stay(model);
    return choose(&model->graph, stays, over(&model->graph, stays, constant(&model->graph, 16)),
                  infection_time_scale(motion));
}

Program motion_program(const Motion *motion, const NodeList *sums, const NodeList *totals,
                       const NodeList *watched, Solve *solve) {
    Model *model = motion->plan->model;
    Graph *graph = &model->graph;
    Node *initial = no_state_values(model), span = first_span(motion);
    for (int i = 0; i < motion->living; i++) {
        Node value = motion->initial[motion->state[i]];
        initial[i] = i < motion->logs ? unary(graph, OP_LOG, value) : value;
    }
    Program program = plan_program(motion->plan);
    program.is_taped = motion->is_large;
    program_define(&program, "LOGS", motion->logs);
    program_define(&program, "INFECTED", motion->infected);
    program_define(&program, "LIVING", motion->living);
    program_define(&program, "STATES", motion->living + sums->count);
    program_define(&program, "WATCHED", watched->count);
    program_define(&program, "GROUPS", motion->groups);
    program_define(&program, "NONNEGATIVE", model->has_flows);
    program_table(&program, "group_of", motion->group, motion->living);
    mark_fragile(&program, motion);
    program_inputs(&program, "IN_START", &model->start, 1);
    program_inputs(&program, "IN_SPAN", &span, 1);
    program_inputs(&program, "IN_INITIAL", initial, motion->living);
    int *is_log = NEW(&graph->arena, int, watched->count);
    if (model->stages)
        add_delay_steps(&program, motion, sums, watched);
    else if (is_discrete(model))
        add_discrete_steps(&program, motion, sums, watched);
    else
        add_taylor_steps(&program, motion, sums, watched, is_log);
    program_table(&program, "watched_is_log", is_log, watched->count);
    add_motion_events(&program, motion, totals);
    add_start_guards(motion, &solve->guards);
    solve->advice[STATUS_INVALID] = "a state turned negative, or a rate is not a number";
    solve->advice[STATUS_STEP_LIMIT] = "the run needs too many steps: it is very long, a state "
                                       "blows up, or a switch keeps flipping";
    if (motion->is_large)
        solve->advice[STATUS_STEP_LIMIT] =
            "the run needs too many steps, and the route for large models has no "
            "method for stiff rates or for a switch that keeps flipping";
    return program;
}

void motion_finish(const Motion *motion, Solve *solve, Program *program, const char *files) {
    solve_finish(solve, program, files, files);
    solve->route = motion->is_large ? "large, in loops" : NULL;
    solve->recipe.is_scalar = motion->plan->model->stages != 0;
}
