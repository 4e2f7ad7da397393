#include "analysis/ending.h"

#include "analysis/monotone.h"
#include "expr/evaluate.h"
#include "expr/transform.h"
#include "model/events.h"
#include "model/lasting.h"
#include "model/linear.h"
#include "model/probe.h"
#include "model/stages.h"
#include "model/structure.h"

static bool keeps_changing(Model *model, Node expression) {
    Node rest = without_infection(model, expression);
    bool changes = node_uses(&model->graph, rest, USES(OP_TIME));
    if (changes || !node_uses(&model->graph, rest, USES(OP_STATE)))
        return changes;
    const Node *rates = changes_without_infection(model);
    const bool *matters = mark_influences(model, rates, &rest, 1);
    for (int i = 0; i < model->states.count; i++)
        changes |= matters[i] && node_uses(&model->graph, rates[i], USES(OP_TIME));
    return changes;
}

const char *why_endless(Model *model, const Node *initial, const Measure *measure) {
    Node expression = with_totals_fixed(model, initial, measure->expression);
    if (!model->infected)
        return "a model without infected states has no outbreak that ends; give until=DATE";
    Lasting ignored = {ZERO, ONE};
    expression = lasting_form(model, expression, &ignored);
    if (measure->kind == KIND_SUM &&
        fingerprint(&model->graph, without_infection(model, expression)) != 0)
        return "the integrand does not vanish when the outbreak ends; give a last date";
    if (measure->kind != KIND_SUM && measure->kind != KIND_PEAK && model->period != NO_NODE &&
        keeps_changing(model, expression))
        return "the expression goes on changing after the outbreak; give until=DATE";
    return NULL;
}

/* The proof bounds sums and peaks of what follows the infected; for the rest, all must settle. */
static bool proof_covers(Model *model, const Outbreak *outbreak) {
    for (int i = 0; i < outbreak->measures.count; i++) {
        const Measure *measure = &outbreak->measures.items[i];
        bool is_covered = measure->kind == KIND_SUM || measure->kind == KIND_PEAK ||
                          measure->kind == KIND_PEAK_TIME;
        if (!is_covered || !follows_infected(model, outbreak->initial, measure->expression))
            return false;
    }
    return true;
}

static Node window_unit(const Motion *motion, const Outbreak *outbreak) {
    Model *model = motion->plan->model;
    Graph *graph = &model->graph;
    if (is_discrete(model)) /* stages may take turns with a cycle of 2, 3 or 4 steps */
        return model->period == NO_NODE || model->period == ONE ? constant(graph, 12)
                                                                : model->period;
    bool repeats = is_forced(motion);
    for (int i = 0; i < outbreak->measures.count; i++)
        repeats |= node_uses(graph, outbreak->measures.items[i].expression, USES(OP_TIME));
    /* A window must outlast the stays, or a cohort that waits in one would look settled. */
    Node stays = times(graph, constant(graph, 2), total_stay(model));
    if (repeats && model->period != NO_NODE)
        return times(graph, model->period,
                     plus(graph, ONE, unary(graph, OP_FLOOR, over(graph, stays, model->period))));
    Node own = times(graph, constant(graph, 32), infection_time_scale(motion));
    if (motion->is_large)
        return own;
    /* In a stiff model, nothing of note would happen in a window that the fastest rate sets. */
    Linear linear = linearise(model, model->infected & ~model->readings, model->infected);
    Node slow =
        times(graph, constant(graph, 1e-3), at_initial_state(motion, longest_time(model, &linear)));
    return choose(graph, stays, stays, binary(graph, OP_MAX, own, slow));
}

static Lasting lasting_run(Model *model, const Outbreak *outbreak) {
    Lasting lasting = lasting_model(model);
    for (int i = 0; i < outbreak->measures.count; i++)
        lasting_form(model, outbreak->measures.items[i].expression, &lasting);
    return lasting;
}

/* A little after the last change, so that an event on that date is over too. */
static Node settling_date(Model *model, const Outbreak *outbreak, Node window) {
    Graph *graph = &model->graph;
    Node last = lasting_run(model, outbreak).date;
    Node margin =
        plus(graph, window, times(graph, constant(graph, 1e-12), unary(graph, OP_ABS, last)));
    Node date = choose(graph, is_finite(graph, last), plus(graph, last, margin), last);
    return is_discrete(model) ? unary(graph, OP_FLOOR, date) : date;
}

NodeList infection_slopes(const Motion *motion) {
    Model *model = motion->plan->model;
    Arena *arena = &model->graph.arena;
    NodeList slopes = {0};
    if (!motion->is_large) {
        Linear linear = linearise(model, model->infected, model->infected);
        for (int i = 0; i < linear.entries.count; i++)
            PUSH(arena, slopes, linear.entries.items[i].value);
        return slopes;
    }
    Node *direction = no_state_values(model);
    for (int i = 0; i < model->states.count; i++) {
        direction[i] = is_infected(model, i) ? ONE : ZERO;
        if (is_infected(model, i))
            PUSH(arena, slopes, state_change(model, i));
    }
    slopes_along(model, slopes.items, slopes.count, direction, 0);
    return slopes;
}

void add_ending(Program *program, const Motion *motion, const Outbreak *outbreak,
                const NodeList *felt) {
    Model *model = motion->plan->model;
    const bool *matters =
        mark_influences(model, changes_without_infection(model), felt->items, felt->count);
    int *must_settle = NEW(&model->graph.arena, int, motion->living);
    for (int i = 0; i < motion->living; i++)
        must_settle[i] = matters[motion->state[i]] ||
                         (model->stages && has_state(model->stages, motion->state[i]));
    bool is_closed = is_monotone(model, outbreak->initial);
    program_table(program, "must_settle", must_settle, motion->living);
    program_define(program, "DEPLETES", depletes(model));
    program_define(program, "CLOSED", is_closed);
    program_define(program, "MONOTONE", is_closed && proof_covers(model, outbreak));
    Node window = window_unit(motion, outbreak);
    Node settled = settling_date(model, outbreak, window);
    program_inputs(program, "IN_WINDOW", &window, 1);
    program_inputs(program, "IN_SETTLED", &settled, 1);
}

/* What a run must satisfy to show its own end: a linearisation, and nothing new after a period. */
static Node can_show_end(const Motion *motion, const Outbreak *outbreak, const NodeList *slopes) {
    Model *model = motion->plan->model;
    Graph *graph = &model->graph;
    Node sizes = ZERO;
    for (int i = 0; i < slopes->count; i++)
        sizes = plus(graph, sizes, unary(graph, OP_ABS, slopes->items[i]));
    Node holds = is_finite(
        graph, substitute(graph, at_date(graph, sizes, ZERO), OP_STATE, outbreak->initial));
    for (int i = 0; model->period != NO_NODE && i < outbreak->measures.count; i++)
        holds = binary(graph, OP_AND, holds,
                       repeats_with_period(model, outbreak->measures.items[i].expression));
    return holds;
}

static Node has_no_imports(Model *model) {
    Node holds = ONE;
    Lasting ignored = {ZERO, ONE};
    Node *inflows = no_state_values(model);
    for (int i = 0; i < model->states.count; i++)
        inflows[i] =
            model->period == NO_NODE ? model->states.items[i].derivative : state_change(model, i);
    all_without_infection(model, inflows, model->states.count);
    for (int i = 0; i < model->states.count; i++)
        if (is_infected(model, i))
            holds = both(&model->graph, holds,
                         vanishes(model, lasting_form(model, inflows[i], &ignored)));
    return holds;
}

void add_date_guards(const Motion *motion, const Outbreak *outbreak, const NodeList *slopes,
                     GuardList *guards) {
    Model *model = motion->plan->model;
    Graph *graph = &model->graph;
    Dates dates = outbreak->dates;
    Node stops = is_finite(graph, dates.until);
    if (dates.until != INFINITE)
        add_guard(model, guards,
                  (Guard){binary(graph, OP_GREATER_EQUAL, dates.until, dates.from),
                          STATUS_UNDEFINED,
                          "the date asked for is before the start, or before 'from'", NULL});
    if (dates.from != model->start)
        add_guard(model, guards,
                  (Guard){is_finite(graph, dates.from), STATUS_INVALID,
                          "'from' is not a finite date", NULL});
    if (is_discrete(model))
        add_guard(model, guards,
                  (Guard){both(graph, is_whole(graph, dates.from),
                               choose(graph, stops, is_whole(graph, dates.until), ONE)),
                          STATUS_INVALID, "in discrete time, dates are whole numbers", NULL});
    if (dates.fade_out != NO_NODE) {
        add_guard(model, guards,
                  (Guard){binary(graph, OP_GREATER_EQUAL, dates.fade_out, ZERO), STATUS_INVALID,
                          "fade_out is negative", NULL});
        stops = binary(graph, OP_OR, stops, binary(graph, OP_GREATER, dates.fade_out, ZERO));
    }
    if (outbreak->endless) {
        add_guard(model, guards, (Guard){stops, STATUS_UNDEFINED, outbreak->endless, NULL});
        return;
    }
    add_guard(model, guards,
              (Guard){binary(graph, OP_OR, stops, can_show_end(motion, outbreak, slopes)),
                      STATUS_NOT_CONVERGED,
                      "the end of the outbreak cannot be shown; give until=DATE", NULL});
    add_guard(model, guards,
              (Guard){either(graph, stops, lasting_run(model, outbreak).is_constant),
                      STATUS_NOT_CONVERGED,
                      "the coefficients never stop changing and have no period, so the end of the "
                      "outbreak cannot be shown; give until=DATE",
                      NULL});
    add_guard(model, guards,
              (Guard){either(graph, stops, has_no_imports(model)), STATUS_UNDEFINED,
                      "imported cases keep the outbreak going; give until=DATE", NULL});
}
