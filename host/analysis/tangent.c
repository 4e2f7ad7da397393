#include "analysis/tangent.h"

#include "analysis/advice.h"
#include "analysis/large_system.h"
#include "codegen/emitter.h"
#include "codegen/jacobian.h"
#include "codegen/prepare.h"
#include "expr/transform.h"
#include "model/disease_free.h"
#include "model/events.h"
#include "model/structure.h"

void substitute_entries(Graph *graph, Linear *linear, const Node *values) {
    for (int i = 0; i < linear->entries.count; i++) {
        Node *value = &linear->entries.items[i].value;
        *value = substitute(graph, *value, OP_STATE, values);
    }
}

/* Makes the solved states the base states, which start from `starts`. */
static void take_base(Plan *plan, Tangent *tangent, const FreeState *free_state,
                      const Node *starts) {
    Graph *graph = plan->graph;
    Node values[MAX_STATES] = {0};
    for (int i = 0, base = 0; i < plan->model->states.count; i++)
        values[i] =
            has_state(free_state->solved, i) ? leaf(graph, OP_STATE, base++) : free_state->value[i];
    substitute_entries(graph, &tangent->linear, values);
    for (int i = 0; i < plan->model->states.count; i++)
        if (has_state(free_state->solved, i)) {
            PUSH(&graph->arena, tangent->base_rates,
                 substitute(graph, free_state->derivative[i], OP_STATE, values));
            for (int k = 0; k < plan->model->events.count; k++) {
                Node value = plan->model->events.items[k].value[i];
                if (value != NO_NODE)
                    add_setting(graph, &tangent->base_settings, k, tangent->base_values.count,
                                substitute(graph, value, OP_STATE, values));
            }
            PUSH(&graph->arena, tangent->base_values, starts[i]);
        }
}

static bool check_solvable(Plan *plan, const FreeState *free_state) {
    Model *model = plan->model;
    const Phrase *place = &model->states.items[first_state(free_state->solved)].declared;
    if (state_count(free_state->solved) > MAX_LINEAR_STATES)
        return FAIL_AT(plan->error, place,
                       "at most %d disease-free states can be solved for; give "
                       "them as 'disease_free: {STATE: value, ...}'",
                       MAX_LINEAR_STATES);
    return !free_state->is_periodic || model->period != NO_NODE ||
           FAIL_AT(plan->error, place,
                   "without infection %s change with t, but the model has no "
                   "'period', so it has no disease-free state",
                   state_names(model, free_state->solved));
}

static void add_balance_guards(Model *model, const FreeState *free_state, GuardList *guards) {
    Graph *graph = &model->graph;
    for (int i = 0; i < model->states.count; i++) {
        Node change = free_state->derivative[i];
        if (!has_state(free_state->solved, i) || node_uses(graph, change, USES_MOTION) ||
            is_set_by_events(model, STATE_BIT(i)))
            continue;
        const char *why = arena_format(
            &graph->arena,
            "without infection %s changes without bound, so there is no disease-free state",
            model->states.items[i].name);
        add_guard(model, guards,
                  (Guard){binary(graph, OP_EQUAL, change, ZERO), STATUS_UNDEFINED, why, NULL});
    }
}

/* Replaces the first guesses in `values` by the results of a solve. */
static bool solve_free_state(Plan *plan, const FreeState *free_state, Node *values) {
    Model *model = plan->model;
    if (!check_solvable(plan, free_state))
        return false;
    bool periodic = free_state->is_periodic;
    Tangent tangent = {.linear = linearise(model, free_state->solved, model->infected),
                       .origin = periodic ? model->start : ZERO,
                       .period = periodic ? model->period : NO_NODE};
    take_base(plan, &tangent, free_state, values);
    Program program = tangent_program(plan, &tangent);
    program_define(&program, "NONNEGATIVE", model->has_flows);
    program_define(&program, "RELAXES", true);
    Solve solve = {0};
    add_balance_guards(model, free_state, &solve.guards);
    solve.advice[STATUS_UNDEFINED] = NO_ATTRACTING_STATE;
    solve.advice[STATUS_NOT_CONVERGED] = DID_NOT_SETTLE;
    solve_finish(&solve, &program, "free_state", "free_state");
    const int *results = plan_solve(plan, solve, tangent.linear.size, "the disease-free state");
    for (int row = 0; row < tangent.linear.size; row++)
        values[tangent.linear.state[row]] = leaf(plan->graph, OP_RESULT, results[row]);
    return true;
}

/* Given values keep their t. */
static bool find_free_state(Plan *plan, StateSet wanted, FreeState *free_state, Node *values) {
    *free_state = (FreeState){0};
    if ((wanted || plan->model->has_given_free) &&
        !plan_free_state(plan->model, wanted, free_state, plan->error))
        return false;
    for (int i = 0; i < plan->model->states.count; i++)
        values[i] = free_state->value[i];
    return !free_state->solved || solve_free_state(plan, free_state, values);
}

bool plan_free_values(Plan *plan, StateSet wanted, Node *values) {
    Model *model = plan->model;
    FreeState free_state;
    if (!find_free_state(plan, wanted, &free_state, values))
        return false;
    GuardList guards = {0};
    if (model->has_given_free && !model->holds_given_free && wanted)
        add_given_free_guards(model, free_state.states, &guards);
    for (int i = 0; i < model->states.count; i++)
        if (has_state(wanted, i))
            values[i] = plan_guarded(plan, at_date(plan->graph, values[i], model->start), guards);
    return true;
}

bool with_free_values(Plan *plan, Node *nodes, int count) {
    if (plan->model->is_oversize)
        return with_large_free_values(plan, nodes, count);
    bool used[MAX_STATES] = {false};
    for (int i = 0; i < count; i++)
        mark_leaves(plan->graph, nodes[i], OP_FREE_STATE, used);
    StateSet wanted = 0;
    for (int i = 0; i < plan->model->states.count; i++)
        wanted |= used[i] ? STATE_BIT(i) : 0;
    Node values[MAX_STATES] = {0};
    if (!plan_free_values(plan, wanted, values))
        return false;
    for (int i = 0; i < count; i++)
        nodes[i] = substitute(plan->graph, nodes[i], OP_FREE_STATE, values);
    return true;
}

bool place_at_free_state(Plan *plan, Tangent *tangent, StateSet zeroed) {
    Model *model = plan->model;
    FreeState free_state;
    Node values[MAX_STATES] = {0};
    if (!find_free_state(plan, linear_states_used(model, &tangent->linear), &free_state, values))
        return false;
    add_linearisation_guards(model, zeroed, &tangent->guards);
    if (model->has_given_free && !model->holds_given_free)
        add_given_free_guards(model, all_states(model) & ~zeroed & free_state.states,
                              &tangent->guards);
    if (free_state.is_periodic)
        take_base(plan, tangent, &free_state, values);
    else
        substitute_entries(plan->graph, &tangent->linear, values);
    tangent->origin = free_state.is_periodic ? model->start : ZERO;
    tangent->period = tangent_is_constant(plan, tangent) ? NO_NODE : model->period;
    return true;
}

bool tangent_is_constant(const Plan *plan, const Tangent *tangent) {
    return !linear_uses(plan->model, &tangent->linear, USES_MOTION) && !has_jumps(&tangent->linear);
}

static Node at_origin(Plan *plan, const Tangent *tangent, Node time) {
    const Node held = ZERO;
    time = substitute(plan->graph, at_date(plan->graph, time, tangent->origin), OP_HELD, &held);
    return substitute(plan->graph, time, OP_STATE, tangent->base_values.items);
}

/* What is left of a node without its sign and the constants that are added to it. */
static Node swing_of(const Graph *graph, Node node, bool *is_negated) {
    Term term = term_of(graph, node);
    bool is_sum = term.op == OP_ADD || term.op == OP_SUBTRACT;
    bool left_moves = moves(graph, term.operand[0]), right_moves = moves(graph, term.operand[1]);
    if (term.op != OP_NEGATE && !(is_sum && left_moves != right_moves))
        return node;
    *is_negated ^= term.op == OP_NEGATE || (term.op == OP_SUBTRACT && right_moves);
    return swing_of(graph, term.operand[right_moves], is_negated);
}

/* Finds for each entry the first one of its column and kind that swings with it or against it.
 * Returns how many varying entries have no earlier one. */
static int add_twins(Program *program, const NodeList *values, const int *columns,
                     const int *gains) {
    Arena *arena = &program->graph->arena;
    Node *swings = NEW(arena, Node, values->count);
    bool *is_negated = NEW(arena, bool, values->count);
    int *twins = NEW(arena, int, values->count), *opposes = NEW(arena, int, values->count);
    int firsts = 0;
    for (int e = 0; e < values->count; e++) {
        swings[e] = swing_of(program->graph, values->items[e], &is_negated[e]);
        int twin = 0;
        while (swings[twin] != swings[e] || columns[twin] != columns[e] || gains[twin] != gains[e])
            twin++;
        twins[e] = twin;
        opposes[e] = is_negated[e] != is_negated[twin];
        firsts += twin == e && moves(program->graph, swings[e]);
    }
    program_table(program, "entry_twin", twins, values->count);
    program_table(program, "entry_opposes", opposes, values->count);
    return firsts;
}

static void add_entry_tables(Program *program, const Linear *linear, NodeList *values) {
    Arena *arena = &program->graph->arena;
    IntList rows = {0}, columns = {0}, varies = {0}, gains = {0};
    int *filled = NEW(arena, int, linear->size * linear->size);
    for (int i = 0; i < linear->entries.count; i++) {
        MatrixEntry entry = linear->entries.items[i];
        if (entry.jump)
            continue;
        filled[entry.row * linear->size + entry.column] = true;
        PUSH(arena, *values, entry.value);
        PUSH(arena, rows, entry.row);
        PUSH(arena, columns, entry.column);
        PUSH(arena, varies, node_uses(program->graph, entry.value, USES_MOTION));
        PUSH(arena, gains, entry.is_gain);
    }
    int products = add_twins(program, values, columns.items, gains.items);
    double terms =
        program->order * (3 * linear->size + rows.count + 0.5 * program->order * products);
    program_table(program, "entry_row", rows.items, rows.count);
    program_table(program, "entry_column", columns.items, columns.count);
    program_table(program, "entry_varies", varies.items, varies.count);
    program_table(program, "entry_is_gain", gains.items, gains.count);
    emit_fill(program, "entry_fill", filled, linear->size);
    program->terms += terms;
    program->work += terms * linear->size;
    program->series += linear->size + products + 5 * linear->size * linear->size / program->order;
}

/* What a jump adds to the mean of -V over a period: the rates that would keep the same share of its
 * column's state, and send the rest the same way. */
static Node as_area(Graph *graph, const Linear *linear, const MatrixEntry *jump) {
    Node kept = ONE;
    for (int i = 0; i < linear->entries.count; i++) {
        const MatrixEntry *other = &linear->entries.items[i];
        if (other->jump == jump->jump && other->row == jump->column &&
            other->column == jump->column)
            kept = other->value;
    }
    Node loss = unary(graph, OP_LOG, binary(graph, OP_MAX, kept, constant(graph, 1e-300)));
    Node left = minus(graph, kept, ONE);
    Node weight =
        choose(graph, binary(graph, OP_UNEQUAL, left, ZERO), over(graph, loss, left), ONE);
    return jump->row == jump->column ? loss : times(graph, jump->value, weight);
}

static void add_jumps(Program *program, Model *model, const Tangent *tangent) {
    Arena *arena = &program->graph->arena;
    const Linear *linear = &tangent->linear;
    IntList events = {0}, rows = {0}, columns = {0};
    Settings settings = tangent->base_settings;
    NodeList values = {0}, areas = {0};
    for (int i = 0; i < settings.values.count; i++)
        PUSH(arena, values, settings.values.items[i]);
    for (int i = 0; i < linear->entries.count; i++) {
        const MatrixEntry *entry = &linear->entries.items[i];
        if (!entry->jump)
            continue;
        PUSH(arena, events, entry->jump - 1);
        PUSH(arena, rows, entry->row);
        PUSH(arena, columns, entry->column);
        PUSH(arena, values, entry->value);
        PUSH(arena, areas, as_area(program->graph, linear, entry));
    }
    for (int i = 0; i < areas.count; i++)
        PUSH(arena, values, areas.items[i]);
    settings.values = values;
    program_define(program, "JUMPS", events.count);
    program_table(program, "jump_event", events.items, events.count);
    program_table(program, "jump_row", rows.items, events.count);
    program_table(program, "jump_column", columns.items, events.count);
    add_events(program, model, tangent->origin, &settings);
}

/* A rate may all but vanish at the origin, so another date of the season has its say. */
static Node quickest_time(Plan *plan, const Tangent *tangent) {
    Graph *graph = plan->graph;
    Node time = shortest_time(plan->model, &tangent->linear),
         first = at_origin(plan, tangent, time);
    if (tangent->period == NO_NODE || is_discrete(plan->model))
        return first;
    Node later = plus(graph, TIME, times(graph, constant(graph, 0.382), tangent->period));
    Node second = at_origin(plan, tangent, at_date(graph, time, later));
    return choose(graph, binary(graph, OP_GREATER, first, tangent->period),
                  binary(graph, OP_MIN, first, second), first);
}

/* Over the shortest time of a stiff system, its slow changes would be lost to rounding. */
static Node sweep_time(Plan *plan, const Tangent *tangent, Node quickest) {
    Graph *graph = plan->graph;
    Node slowest = at_origin(plan, tangent, longest_time(plan->model, &tangent->linear));
    return tangent->is_brief
               ? quickest
               : binary(graph, OP_MAX, quickest, times(graph, constant(graph, 1e-5), slowest));
}

/* The means take 1 from each of these. */
static void fill_diagonal(Graph *graph, Linear *linear) {
    StateSet filled = 0;
    for (int i = 0; i < linear->entries.count; i++) {
        MatrixEntry entry = linear->entries.items[i];
        filled |= entry.row == entry.column && !entry.is_gain ? STATE_BIT(entry.row) : 0;
    }
    Linear whole = *linear;
    whole.entries.count = 0;
    whole.entries.items = NULL;
    for (int i = 0; i < linear->entries.count; i++)
        PUSH(&graph->arena, whole.entries, linear->entries.items[i]);
    for (int i = 0; i < linear->size; i++)
        if (!has_state(filled, i))
            PUSH(&graph->arena, whole.entries,
                 (MatrixEntry){i, i, ZERO, false, linear->state[i], false, 0});
    *linear = whole;
}

void evaluate_entries(Program *program, const char *files) {
    if (!program->is_map)
        emit_function(program, "entries", &program->system.watched);
    program->is_map = true;
    program->taylor_files = files;
    program->stiff_files = NULL;
}

Program tangent_program(Plan *plan, Tangent *tangent) {
    Program program = plan_program(plan);
    if (is_discrete(plan->model)) {
        fill_diagonal(plan->graph, &tangent->linear);
        tangent->period = plan->model->period == NO_NODE ? ONE : plan->model->period;
    }
    bool has_period = tangent->period != NO_NODE;
    Node quickest = quickest_time(plan, tangent);
    if (!has_period)
        tangent->period = sweep_time(plan, tangent, quickest);
    Node span =
        has_period ? over(plan->graph, tangent->period, constant(plan->graph, 16)) : quickest;
    program_define(&program, "SIZE", tangent->linear.size);
    program_inputs(&program, "IN_ORIGIN", &tangent->origin, 1);
    program_inputs(&program, "IN_PERIOD", &tangent->period, 1);
    program_inputs(&program, "IN_SPAN", &span, 1);
    program_inputs(&program, "IN_QUICKEST", &quickest, 1);
    program_inputs(&program, "IN_BASE", tangent->base_values.items, tangent->base_values.count);
    program.system = (System){.derivatives = tangent->base_rates, .watched_are_rates = true};
    add_entry_tables(&program, &tangent->linear, &program.system.watched);
    add_jumps(&program, plan->model, tangent);
    program_define(&program, "STATES", tangent->base_rates.count);
    program_define(&program, "WATCHED", program.system.watched.count);
    program.taylor_files = "matrix events tangent sweep_taylor";
    program.stiff_files = "matrix events tangent rosenbrock sweep_stiff";
    if (is_discrete(plan->model))
        evaluate_entries(&program, "matrix events tangent sweep_discrete");
    return program;
}
