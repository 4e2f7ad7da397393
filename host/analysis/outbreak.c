#include "analysis/outbreak.h"

#include "analysis/monotone.h"
#include "analysis/motion.h"
#include "codegen/emitter.h"
#include "expr/evaluate.h"
#include "expr/transform.h"
#include "model/events.h"
#include "model/lasting.h"
#include "model/linear.h"
#include "model/stages.h"
#include "model/structure.h"

#include <string.h>

typedef struct Outbreak {
    int solve;
    Dates dates;
    const char *endless; /* why the run cannot do without `until`; or null */
    const Node *initial;
    LIST(Measure) measures;
} Outbreak;

/* The measures of a run by the kernel's arrays: sums, final values and watched series. */
typedef struct {
    NodeList sums, carried, totals, finals, watched, waves, prominences;
    IntList kinds, indices;
    bool counts_waves;
} Slots;

static bool is_tracked(Kind kind) {
    return kind >= KIND_PEAK;
}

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

static const char *why_endless(Model *model, const Node *initial, const Measure *measure) {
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

static bool is_bounded(const Graph *graph, Dates dates) {
    return is_constant(graph, dates.until) && dates.until != INFINITE;
}

static bool uses_results(const Graph *graph, const Measure *measure) {
    return ((term_of(graph, measure->expression).uses | term_of(graph, measure->wave).uses |
             term_of(graph, measure->prominence).uses) &
            USES(OP_RESULT)) != 0;
}

/* A measure that uses a result starts a run of its own, which then comes after that result's. */
static Outbreak *find_outbreak(Plan *plan, const Node *initial, Dates dates, const Measure *measure,
                               const char *endless) {
    size_t bytes = (size_t)plan->model->states.count * sizeof(Node);
    for (int i = 0; i < plan->outbreaks.count && !uses_results(plan->graph, measure); i++) {
        Outbreak *outbreak = plan->outbreaks.items[i];
        if (memcmp(&outbreak->dates, &dates, sizeof dates) == 0 && outbreak->endless == endless &&
            memcmp(outbreak->initial, initial, bytes) == 0)
            return outbreak;
    }
    Outbreak *outbreak = NEW(&plan->graph->arena, Outbreak, 1);
    *outbreak = (Outbreak){.solve = plan->solves.count,
                           .dates = dates,
                           .endless = endless,
                           .initial = memcpy(no_state_values(plan->model), initial, bytes)};
    PUSH(&plan->graph->arena, plan->solves, (Solve){0});
    PUSH(&plan->graph->arena, plan->outbreaks, outbreak);
    return outbreak;
}

static Node add_measure(Plan *plan, Outbreak *outbreak, Measure measure, const char *name) {
    for (int i = 0; i < outbreak->measures.count; i++)
        if (memcmp(&outbreak->measures.items[i], &measure, sizeof measure) == 0)
            return leaf(plan->graph, OP_RESULT,
                        plan->solves.items[outbreak->solve].results.items[i]);
    PUSH(&plan->graph->arena, outbreak->measures, measure);
    return plan_result(plan, outbreak->solve, name);
}

Node plan_bounded_measure(Plan *plan, const Node *initial, Dates dates, Measure measure,
                          const char *name) {
    return add_measure(plan, find_outbreak(plan, initial, dates, &measure, NULL), measure, name);
}

Node plan_measure(Plan *plan, const Node *initial, Dates dates, Measure measure, const char *name) {
    const char *endless = is_bounded(plan->graph, dates) || measure.kind == KIND_AT
                              ? NULL
                              : why_endless(plan->model, initial, &measure);
    return add_measure(plan, find_outbreak(plan, initial, dates, &measure, endless), measure, name);
}

static int sum_slot(Graph *graph, Slots *slots, Node rate, Node carried, Node total) {
    PUSH(&graph->arena, slots->totals, total);
    PUSH(&graph->arena, slots->sums, rate);
    PUSH(&graph->arena, slots->carried, carried);
    return slots->sums.count - 1;
}

/* A measure that asks nothing about waves fits any track of its expression. */
static int track_slot(Graph *graph, Slots *slots, Node expression, const Measure *measure) {
    for (int i = 0; i < slots->watched.count; i++) {
        Node *wave = &slots->waves.items[i], *prominence = &slots->prominences.items[i];
        if (slots->watched.items[i] != expression ||
            (*wave != ZERO && measure->wave != ZERO && *wave != measure->wave) ||
            (*prominence != ZERO && measure->prominence != ZERO &&
             *prominence != measure->prominence))
            continue;
        *wave = measure->wave == ZERO ? *wave : measure->wave;
        *prominence = measure->prominence == ZERO ? *prominence : measure->prominence;
        return i;
    }
    PUSH(&graph->arena, slots->watched, expression);
    PUSH(&graph->arena, slots->waves, measure->wave);
    PUSH(&graph->arena, slots->prominences, measure->prominence);
    return slots->watched.count - 1;
}

static Slots assign_slots(const Motion *motion, const Outbreak *outbreak) {
    Graph *graph = motion->plan->graph;
    Slots slots = {0};
    for (int i = 0; i < outbreak->measures.count; i++) {
        const Measure *measure = &outbreak->measures.items[i];
        Node expression = motion_sees(motion, measure->expression);
        int index = measure->kind == KIND_SUM
                        ? sum_slot(graph, &slots, expression, measure->carried, measure->total)
                    : is_tracked(measure->kind) ? track_slot(graph, &slots, expression, measure)
                                                : node_include(graph, &slots.finals, expression);
        PUSH(&graph->arena, slots.kinds, (int)measure->kind);
        PUSH(&graph->arena, slots.indices, index);
        slots.counts_waves |= measure->kind >= KIND_WAVES;
    }
    return slots;
}

/* The stopping rule bounds the infections still to come, so it needs their running total. */
static void count_infections(const Motion *motion, const Outbreak *outbreak, Slots *slots) {
    Model *model = motion->plan->model;
    Graph *graph = &model->graph;
    Node rate = ZERO, cases = ZERO;
    for (int i = 0; i < model->flows.count; i++)
        if (enters_infection(model, &model->flows.items[i]))
            rate = plus(graph, rate, model->flows.items[i].rate);
    for (int i = 0; i < model->states.count; i++)
        cases = plus(graph, cases, is_infected(model, i) ? outbreak->initial[i] : ZERO);
    rate = motion_sees(motion, rate);
    if (node_position(&slots->sums, rate) < 0)
        sum_slot(graph, slots, rate, cases, ZERO);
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

/* The entries of the linearisation. For a large model, the sums of its rows serve in their place.
 */
static NodeList infection_slopes(const Motion *motion) {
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

/* `felt` holds what the run measures, and the slopes. */
static void add_ending(Program *program, const Motion *motion, const Outbreak *outbreak,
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

static void add_slots(Program *program, const Slots *slots, Dates dates) {
    static const char *const names[KIND_COUNT] = {
        "SUM", "FINAL", "AT", "PEAK", "PEAK_TIME", "WAVES", "TROUGH", "WAVE_PEAK", "WAVE_TIME"};
    for (int kind = 0; kind < KIND_COUNT; kind++)
        program_define(program, arena_format(&program->graph->arena, "KIND_%s", names[kind]), kind);
    program_define(program, "RESULTS", slots->kinds.count);
    program_define(program, "FINALS", slots->finals.count);
    program_define(program, "COUNTS_WAVES", slots->counts_waves);
    program_define(program, "FADES", dates.fade_out != NO_NODE);
    program_table(program, "result_kind", slots->kinds.items, slots->kinds.count);
    program_table(program, "result_index", slots->indices.items, slots->indices.count);
    program_inputs(program, "IN_FROM", &dates.from, 1);
    program_inputs(program, "IN_UNTIL", &dates.until, 1);
    program_inputs(program, "IN_FADE_OUT", &dates.fade_out, dates.fade_out != NO_NODE);
    program_inputs(program, "IN_SUM", slots->carried.items, slots->carried.count);
    program_inputs(program, "IN_WAVE", slots->waves.items, slots->waves.count);
    program_inputs(program, "IN_PROMINENCE", slots->prominences.items, slots->prominences.count);
    emit_function(program, "observe", &slots->finals);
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

static void add_date_guards(const Motion *motion, const Outbreak *outbreak, const NodeList *slopes,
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

static void finish_outbreak(Plan *plan, const Outbreak *outbreak) {
    Model *model = plan->model;
    bool bounded = is_bounded(plan->graph, outbreak->dates);
    Arena *arena = &plan->graph->arena;
    NodeList felt = {0}, wanted = {0};
    for (int i = 0; i < outbreak->measures.count; i++) {
        PUSH(arena, felt, outbreak->measures.items[i].expression);
        PUSH(arena, wanted, outbreak->measures.items[i].expression);
    }
    all_with_totals_fixed(model, outbreak->initial, felt.items, felt.count);
    for (int i = 0; i < model->flows.count; i++)
        if (enters_infection(model, &model->flows.items[i]))
            PUSH(arena, wanted, model->flows.items[i].rate);
    Motion motion = plan_motion(plan, outbreak->initial, &wanted);
    NodeList slopes = infection_slopes(&motion);
    for (int i = 0; i < slopes.count; i++)
        PUSH(arena, felt, slopes.items[i]);
    Slots slots = assign_slots(&motion, outbreak);
    if (!bounded)
        count_infections(&motion, outbreak, &slots);
    Solve *solve = &plan->solves.items[outbreak->solve];
    Program program = motion_program(&motion, &slots.sums, &slots.totals, &slots.watched, solve);
    add_ending(&program, &motion, outbreak, &felt);
    add_slots(&program, &slots, outbreak->dates);
    add_date_guards(&motion, outbreak, &slopes, &solve->guards);
    solve->checks_itself = !is_monotone(model, outbreak->initial);
    solve->advice[STATUS_UNDEFINED] =
        "there is no such peak, wave or value, or infection persists (then give until=DATE)";
    solve->advice[STATUS_NOT_CONVERGED] = "infection persists or returns, so the outbreak has no "
                                          "end that can be shown; give until=DATE";
    solve->advice[STATUS_ILL_CONDITIONED] =
        "the run overflows or underflows, or is too sensitive to its own errors for this tolerance";
    motion_finish(&motion, solve, &program, "extrema ending outbreak");
}

void finish_outbreaks(Plan *plan) {
    for (int i = 0; i < plan->outbreaks.count; i++)
        finish_outbreak(plan, plan->outbreaks.items[i]);
    plan->outbreaks.count = 0;
}
