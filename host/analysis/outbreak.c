#include "analysis/outbreak.h"

#include "analysis/ending.h"
#include "analysis/monotone.h"
#include "analysis/motion.h"
#include "codegen/emitter.h"
#include "model/structure.h"

#include <string.h>

/* The measures of a run by the kernel's arrays: sums, final values and watched series. */
typedef struct {
    NodeList sums, carried, totals, finals, watched, waves, prominences;
    IntList kinds, indices;
    bool counts_waves;
} Slots;

static bool is_tracked(Kind kind) {
    return kind >= KIND_PEAK;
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
