#include "model/guard.h"

#include "base/text.h"
#include "expr/derive.h"
#include "expr/evaluate.h"
#include "expr/switch.h"
#include "expr/transform.h"
#include "model/events.h"
#include "model/probe.h"
#include "model/structure.h"
#include "model/table.h"

void add_guard(Model *model, GuardList *guards, Guard guard) {
    if (guard.holds != ONE)
        PUSH(&model->graph.arena, *guards, guard);
}

static void add_repeat_guard(Model *model, GuardList *guards, Node expression, const char *what,
                             const Phrase *place) {
    const char *why = arena_format(&model->graph.arena, "%s '%s' does not repeat with the period",
                                   what, place->text);
    add_guard(model, guards,
              (Guard){repeats_with_period(model, expression), STATUS_INVALID, why, place});
}

/* The expressions that one entry of the file stands for are tested as one sum. */
typedef struct {
    const char *what;
    const Phrase *place;
    Node sum;
    int count;
} Repeats;

static void gather_repeats(Model *model, GuardList *guards, Repeats *repeats, Node expression,
                           const Phrase *place) {
    Graph *graph = &model->graph;
    if (repeats->place && (!place || place->offset != repeats->place->offset)) {
        add_repeat_guard(model, guards, repeats->sum, repeats->what, repeats->place);
        *repeats = (Repeats){.what = repeats->what};
    }
    if (expression == NO_NODE || !node_uses(graph, expression, USES(OP_TIME)))
        return;
    Node weight = repeats->count++ ? constant(graph, arbitrary_number(repeats->count)) : ONE;
    repeats->sum = plus(graph, repeats->sum, times(graph, weight, expression));
    repeats->place = place;
}

static void add_period_guards(Model *model, GuardList *guards) {
    Graph *graph = &model->graph;
    Node usable = binary(graph, OP_AND, binary(graph, OP_GREATER, model->period, ZERO),
                         binary(graph, OP_LESS, model->period, INFINITE));
    add_guard(model, guards,
              (Guard){usable, STATUS_INVALID, "the period is not a positive number", NULL});
    Repeats repeats = {.what = model->has_flows ? "the rate of" : "the equation of"};
    for (int i = 0; model->has_flows && i < model->flows.count; i++)
        gather_repeats(model, guards, &repeats, model->flows.items[i].rate,
                       &model->flows.items[i].written);
    for (int i = 0; !model->has_flows && i < model->states.count; i++)
        gather_repeats(model, guards, &repeats, model->states.items[i].derivative,
                       &model->states.items[i].declared);
    gather_repeats(model, guards, &repeats, NO_NODE, NULL);
    repeats.what = "the event at";
    for (int k = 0; k < model->events.count; k++)
        for (int i = 0; i < model->states.count; i++)
            gather_repeats(model, guards, &repeats, model->events.items[k].value[i],
                           &model->events.items[k].written);
    gather_repeats(model, guards, &repeats, NO_NODE, NULL);
}

static void add_bound(Model *model, GuardList *guards, int index, Op op, Node bound) {
    Graph *graph = &model->graph;
    if (bound == NO_NODE)
        return;
    const char *side = op == OP_LESS_EQUAL ? "above its maximum" : "below its minimum";
    const char *why =
        arena_format(&graph->arena, "%s is %s", model->parameters.items[index].name, side);
    if (is_constant(graph, bound))
        why = arena_format(&graph->arena, "%s, %g", why, term_of(graph, bound).value);
    Node holds = binary(graph, op, leaf(graph, OP_PARAMETER, index), bound);
    add_guard(model, guards, (Guard){holds, STATUS_INVALID, why, NULL});
}

static void add_stay_guards(Model *model, const Flow *flow, GuardList *guards) {
    Graph *graph = &model->graph;
    const char *text = flow->written.text;
    Node lasts = binary(graph, OP_AND, binary(graph, OP_GREATER_EQUAL, flow->mean, ZERO),
                        binary(graph, OP_LESS, flow->mean, INFINITE));
    Node total = ZERO;
    for (int i = 0; i < model->flows.count; i++)
        if (is_stay(&model->flows.items[i]) && model->flows.items[i].from == flow->from)
            total = plus(graph, total, model->flows.items[i].fraction);
    Node is_whole = binary(graph, OP_LESS, unary(graph, OP_ABS, minus(graph, total, ONE)),
                           constant(graph, 1e-12));
    add_guard(model, guards,
              (Guard){lasts, STATUS_INVALID,
                      arena_format(&graph->arena, "the stay of '%s' is negative or endless", text),
                      NULL});
    add_guard(model, guards,
              (Guard){binary(graph, OP_GREATER, flow->shape, ZERO), STATUS_INVALID,
                      arena_format(&graph->arena, "the shape of '%s' is not positive", text),
                      NULL});
    add_guard(model, guards,
              (Guard){binary(graph, OP_GREATER_EQUAL, flow->fraction, ZERO), STATUS_INVALID,
                      arena_format(&graph->arena, "the fraction of '%s' is negative", text), NULL});
    add_guard(
        model, guards,
        (Guard){is_whole, STATUS_INVALID,
                arena_format(&graph->arena,
                             "the stays in %s need a 'fraction' each, and these must add up to 1",
                             model->states.items[flow->from].name),
                &flow->written});
}

static void add_step_guards(Model *model, GuardList *guards) {
    Graph *graph = &model->graph;
    Node period = model->period == NO_NODE ? ONE : model->period;
    Node fits = binary(graph, OP_LESS_EQUAL, period, constant(graph, 1e6));
    add_guard(model, guards,
              (Guard){both(graph, is_whole(graph, period), fits), STATUS_INVALID,
                      "in discrete time the period is a whole number, up to a million", NULL});
    fits = binary(graph, OP_LESS, unary(graph, OP_ABS, model->start), constant(graph, 1e15));
    add_guard(model, guards,
              (Guard){both(graph, is_whole(graph, model->start), fits), STATUS_INVALID,
                      "in discrete time the start is a whole number", NULL});
}

void add_model_guards(Model *model, GuardList *guards) {
    for (int i = 0; i < model->parameters.count; i++) {
        add_bound(model, guards, i, OP_GREATER_EQUAL, model->parameters.items[i].min);
        add_bound(model, guards, i, OP_LESS_EQUAL, model->parameters.items[i].max);
    }
    for (int i = 0; i < model->flows.count; i++)
        if (is_stay(&model->flows.items[i]))
            add_stay_guards(model, &model->flows.items[i], guards);
    if (is_discrete(model))
        add_step_guards(model, guards);
    if (model->period != NO_NODE)
        add_period_guards(model, guards);
    add_table_guards(model, guards);
}

void add_initial_guards(Model *model, const Node *initial, GuardList *guards) {
    Graph *graph = &model->graph;
    for (int i = 0; i < model->states.count; i++) {
        if (!model->has_flows && !is_infected(model, i))
            continue;
        const char *why = arena_format(&graph->arena, "the initial value of %s is negative",
                                       model->states.items[i].name);
        Node holds = binary(graph, OP_GREATER_EQUAL, initial[i], ZERO);
        add_guard(model, guards, (Guard){holds, STATUS_INVALID, why, NULL});
    }
}

/* A switch such as min(I1, I2) has a slope that depends on the direction of approach. */
static Node has_linearisation(Model *model, Node change, StateSet zeroed) {
    Graph *graph = &model->graph;
    NodeList modes = modes_below(graph, &change, 1);
    StateSet deciding = 0, used = states_in(model, change) & zeroed;
    for (int i = 0; i < modes.count; i++)
        deciding |= states_in(model, modes.items[i]) & zeroed;
    Node holds = ONE;
    for (int by = 0; deciding && by < model->states.count; by++)
        for (int leader = 0; has_state(used, by) && leader < model->states.count; leader++)
            for (int sign = model->infected ? 1 : -1; has_state(deciding, leader) && sign <= 1;
                 sign += 2) {
                Node gap = minus(graph, slope_near_zero(model, change, by, zeroed, leader, sign),
                                 slope_at_zero(model, change, by, zeroed));
                holds =
                    both(graph, holds, is_negligible(model, at_arbitrary_states(model, gap), ZERO));
            }
    return holds;
}

void add_linearisation_guards(Model *model, StateSet zeroed, GuardList *guards) {
    for (int i = 0; i < model->states.count; i++) {
        if (!has_state(zeroed, i))
            continue;
        const State *state = &model->states.items[i];
        const char *why = arena_format(
            &model->graph.arena,
            model->infected ? "%s has an inflow even without infection (imported cases), so there "
                              "is no disease-free state"
                            : "%s does not stay at 0, so there is no solution to linearise about",
            state->name);
        Node change = state_change(model, i), inflow = without_states(model, change, zeroed);
        add_guard(model, guards, (Guard){vanishes(model, inflow), STATUS_UNDEFINED, why, NULL});
        why = arena_format(&model->graph.arena,
                           "the equation of %s has a kink at zero, so it has no linearisation",
                           state->name);
        add_guard(model, guards,
                  (Guard){has_linearisation(model, change, zeroed), STATUS_UNDEFINED, why, NULL});
    }
}

/* The size of what cancels in an expression: the same with every sign made positive. */
static Node drop_signs(Graph *graph, Node node, const Term *term, const void *context) {
    (void)context;
    if (term->op == OP_ADD || term->op == OP_SUBTRACT)
        return plus(graph, term->operand[0], term->operand[1]);
    if (term->op == OP_MULTIPLY || term->op == OP_NEGATE)
        return term->op == OP_NEGATE ? term->operand[0] : NO_NODE;
    if (term->op == OP_DIVIDE)
        return over(graph, term->operand[0], unary(graph, OP_ABS, term_of(graph, node).operand[1]));
    return unary(graph, OP_ABS, node);
}

/* The given values just after the date of an event, against what it makes of those just before. */
static Node follows_events(Model *model, const Node *given, int state) {
    Graph *graph = &model->graph;
    Node holds = ONE, own = leaf(graph, OP_STATE, state);
    for (int k = 0; model->period != NO_NODE && k < model->events.count; k++) {
        const Event *event = &model->events.items[k];
        Node instant = times(graph, constant(graph, 1e-11), model->period);
        if (event->value[state] == NO_NODE)
            continue;
        Node made = substitute(graph, after_event(model, event, own), OP_STATE, given);
        Node before = at_date(graph, made, minus(graph, event->date, instant));
        Node after = at_date(graph, given[state], plus(graph, event->date, instant));
        Node allowed = times(graph, constant(graph, 1e-7), size_at_test_dates(model, given[state]));
        Node agrees = binary(graph, OP_LESS_EQUAL,
                             unary(graph, OP_ABS, minus(graph, after, before)), allowed);
        holds = both(graph, holds, choose(graph, is_finite(graph, event->date), agrees, ONE));
    }
    return holds;
}

void add_given_free_guard(Model *model, const Node *given, int index, Node rate,
                          GuardList *guards) {
    Graph *graph = &model->graph;
    const State *state = &model->states.items[index];
    Node own = given[index];
    Node change = is_discrete(model)
                      ? minus(graph, at_date(graph, own, plus(graph, TIME, ONE)), own)
                      : derive(graph, own, TIME);
    Node residual = minus(graph, rate, change);
    Node solves = is_negligible(model, residual, rewrite(graph, residual, drop_signs, NULL));
    const char *why =
        arena_format(&graph->arena, "'disease_free' is not a solution: it fails the equation of %s",
                     state->name);
    add_guard(model, guards,
              (Guard){both(graph, solves, follows_events(model, given, index)), STATUS_INVALID, why,
                      &state->declared});
    add_repeat_guard(model, guards, own, "the disease-free value of", &state->declared);
}

void add_given_free_guards(Model *model, StateSet states, GuardList *guards) {
    Node *given = no_state_values(model);
    for (int i = 0; i < model->states.count; i++)
        given[i] = model->states.items[i].given_free;
    for (int i = 0; i < model->states.count; i++)
        if (has_state(states, i))
            add_given_free_guard(
                model, given, i,
                substitute(&model->graph, model->states.items[i].derivative, OP_STATE, given),
                guards);
}

bool is_aperiodic(Model *model) {
    for (int i = 0; model->period == NO_NODE && i < model->states.count; i++)
        if (node_uses(&model->graph, state_change(model, i), USES(OP_TIME)))
            return true;
    return false;
}
