/* The solves of one tile: guards, then what is already known, then the device. */
#include "scan/solving.h"

#include "base/number.h"
#include "scan/precision.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Shares of its goal that the second and third solve of a self-check aim at. */
static const double second_goal = 1.0 / 30, third_goal = 1e-3;

typedef struct {
    Engine *engine;
    int index;
    const Solve *solve;
    const Recipe *recipe;
    SolveState *state;
    Input *inputs;
    bool is_audit;
} Solving;

void explain(Engine *engine, Status status, const char *why) {
    if (engine->arithmetic != IN_DOUBLE && status == STATUS_ILL_CONDITIONED)
        return; /* that is only the flag */
    if (why && engine->depth > 0)
        engine->unsaid[status] = why;
    if (!why || engine->depth > 0 || !name_add_once(&engine->arena, &engine->explained, why))
        return;
    bool is_many = job_points(engine->job) > 1;
    if (status == STATUS_OK)
        note(&engine->job->notes, "warning: %s%s", is_many ? "at some points " : "", why);
    else
        note(&engine->job->notes, "%s%s: %s", is_many ? "some points are " : "",
             status_name(status), why);
}

static void apply_guards(Engine *engine, const GuardList *guards, uint8_t *statuses) {
    const Graph *graph = engine->job->plan.graph;
    for (int g = 0; g < guards->count; g++) {
        const Guard *guard = &guards->items[g];
        bool failed = false;
        evaluate(graph, guard->holds, &engine->columns, engine->count, engine->numbers);
        for (size_t i = 0; i < engine->count; i++) {
            if (engine->numbers[i] > 0 || statuses[i] != STATUS_OK)
                continue;
            bool is_decided = engine->numbers[i] == 0;
            statuses[i] = (uint8_t)(is_decided ? guard->status
                                               : explain_nan(graph, guard->holds, &engine->columns,
                                                             i, STATUS_INVALID));
            failed |= is_decided;
        }
        if (failed)
            explain(engine, guard->status, guard->why);
    }
}

/* A point inherits the failure of an earlier result that it needs. */
static Input read_input(const Solving *solving, int index) {
    Engine *engine = solving->engine;
    const Graph *graph = engine->job->plan.graph;
    Node node = solving->solve->inputs.items[index];
    Term term = term_of(graph, node);
    bool is_passed_on = only_guards(solving->solve); /* so no kernel will notice a NaN */
    if (!is_passed_on && (term.op == OP_CONSTANT || term.op == OP_AXIS))
        return (Input){term.op == OP_AXIS ? engine->columns.axes[term.index] : NULL, term.value};
    if (!engine->inputs[index])
        engine->inputs[index] = NEW(&engine->arena, double, engine->capacity);
    double *values = engine->inputs[index];
    evaluate(graph, node, &engine->columns, engine->count, values);
    Status otherwise = is_passed_on ? STATUS_UNDEFINED : STATUS_INVALID;
    for (size_t i = 0; (is_passed_on || (term.uses & USES(OP_RESULT))) && i < engine->count; i++)
        if (isnan(values[i]) && engine->statuses[i] == STATUS_OK)
            engine->statuses[i] = (uint8_t)explain_nan(graph, node, &engine->columns, i, otherwise);
    return (Input){values, 0};
}

static void set_result(const ResultColumn *column, size_t place, double value, uint8_t status) {
    column->values[place] = status == STATUS_OK ? value : NAN;
    column->scales[place] = 0;
    column->statuses[place] = status;
}

/* Lists the places that passed, and gives the others their status. */
static size_t gather_todo(const Solving *solving) {
    Engine *engine = solving->engine;
    size_t count = 0;
    for (size_t i = 0; i < engine->count; i++) {
        if (engine->statuses[i] == STATUS_OK)
            engine->todo[count++] = (uint32_t)i;
        else if (engine->statuses[i] != KEPT)
            for (int r = 0; r < solving->solve->results.count; r++)
                set_result(&solving->state->results[r], i, NAN, engine->statuses[i]);
    }
    return count;
}

static bool keep_going(void *engine) {
    return engine_pulse(engine);
}

static bool launch(const Solving *solving, const uint32_t *places, size_t count, double share,
                   const ResultColumn *results) {
    Engine *engine = solving->engine;
    const Graph *graph = engine->job->plan.graph;
    double tolerance = engine->job->plan.tolerance;
    Batch batch = {places,
                   count,
                   solving->inputs,
                   results,
                   solving->solve->results.count,
                   graph->cells.items,
                   (size_t)graph->cells.count,
                   {tolerance, engine->roles[solving->index].goal * share, solving->is_audit,
                    engine->arithmetic},
                   keep_going,
                   engine,
                   &engine->job->notes};
    if (engine->arithmetic != IN_DOUBLE)
        return solve_in_single(engine, solving->recipe, &batch);
    Driver drive = solving->recipe->drive ? solving->recipe->drive : device_solve;
    return drive(*engine->bench->device, solving->recipe, &batch, engine->bench->error);
}

/* Takes the tighter results. Leaves in `places` those where any differed; in the last round, those
 * results lose their values. One that reached the step limit is left to the stiff recipe. */
static size_t adopt_tighter(const Solving *solving, uint32_t *places, size_t count, bool is_last) {
    const ResultColumn *results = solving->state->results, *tighter = solving->engine->second;
    double tolerance = solving->engine->job->plan.tolerance;
    size_t doubtful = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t place = places[i];
        bool differs = false, is_handed_over = false;
        for (int r = 0; r < solving->solve->results.count; r++) {
            bool is_ok = tighter[r].statuses[place] == STATUS_OK;
            bool agrees =
                results[r].statuses[place] == tighter[r].statuses[place] &&
                (!is_ok || disagreement(&results[r], place, &tighter[r], place) <= tolerance);
            copy_results(&tighter[r], place, &results[r], place, 1);
            if (is_last && is_ok && !agrees)
                set_result(&results[r], place, NAN, STATUS_ILL_CONDITIONED);
            differs |= !agrees;
            is_handed_over |= tighter[r].statuses[place] == STATUS_STEP_LIMIT;
        }
        if (differs && !is_handed_over)
            places[doubtful++] = place;
    }
    return doubtful;
}

/* Lists the first `count` places to do that did, or did not, reach the step limit. */
static size_t list_by_limit(const Solving *solving, size_t count, bool wanted) {
    Engine *engine = solving->engine;
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        bool reached = false;
        for (int r = 0; r < solving->solve->results.count; r++)
            reached |= solving->state->results[r].statuses[engine->todo[i]] == STATUS_STEP_LIMIT;
        if (reached == wanted)
            engine->doubtful[found++] = engine->todo[i];
    }
    return found;
}

/* Solves the doubtful places again, more tightly. */
static bool check_places(const Solving *solving, size_t count) {
    Engine *engine = solving->engine;
    for (int round = 0; round < 2 && !solving->is_audit && !solving->solve->is_audited_whole;
         round++) {
        if (!launch(solving, engine->doubtful, count, round ? third_goal : second_goal,
                    engine->second))
            return false;
        count = adopt_tighter(solving, engine->doubtful, count, round == 1);
    }
    return true;
}

static bool solve_stiff_places(const Solving *first, size_t count, double share) {
    Solving solving = *first;
    solving.recipe = &first->solve->stiff;
    for (int i = first->recipe->inputs; count && i < solving.recipe->inputs; i++)
        solving.inputs[i] = read_input(&solving, i);
    return launch(&solving, first->engine->doubtful, count, share, first->state->results) &&
           check_places(&solving, count);
}

static bool solve_places(const Solving *solving, size_t count) {
    const Solve *solve = solving->solve;
    double share = solving->is_audit ? AUDIT_SHARE : 1;
    if (solving->engine->arithmetic != IN_DOUBLE) /* which has a check of its own */
        return launch(solving, solving->engine->todo, count, share, solving->state->results);
    return launch(solving, solving->engine->todo, count, share, solving->state->results) &&
           (!solve->checks_itself || check_places(solving, list_by_limit(solving, count, false))) &&
           (!solve->stiff.source ||
            solve_stiff_places(solving, list_by_limit(solving, count, true), share));
}

static void advise(const Solving *solving, size_t count) {
    unsigned seen = 0;
    for (int r = 0; r < solving->solve->results.count; r++)
        for (size_t i = 0; i < count; i++)
            seen |= 1U << solving->state->results[r].statuses[solving->engine->todo[i]];
    for (Status status = STATUS_OK + 1; !solving->is_audit && status < STATUS_COUNT; status++)
        if (seen & (1U << status))
            explain(solving->engine, status, solving->solve->advice[status]);
}

/* A result that is passed on as it is keeps its scale. */
static void pass_inputs_on(const Solving *solving, size_t count) {
    const Engine *engine = solving->engine;
    for (int r = 0; r < solving->solve->results.count; r++) {
        Term input = term_of(engine->job->plan.graph, solving->solve->inputs.items[r]);
        const ResultColumn *column = &solving->state->results[r];
        for (size_t i = 0; i < count; i++) {
            uint32_t place = engine->todo[i];
            set_result(column, place, solving->inputs[r].values[place], STATUS_OK);
            if (input.op == OP_RESULT)
                column->scales[place] = engine->results[input.index].scales[place];
        }
    }
}

/* Copies the earlier result, and leaves open only the places where it gave up. */
static bool needs_rescue(const Solving *solving) {
    Engine *engine = solving->engine;
    const NodeList *inputs = &solving->solve->inputs;
    const ResultColumn *earlier =
        &engine->results[term_of(engine->job->plan.graph, inputs->items[inputs->count - 1]).index];
    const ResultColumn *own = solving->state->results;
    bool any = false;
    for (size_t i = 0; i < engine->count; i++) {
        uint8_t status = earlier->statuses[i];
        if (engine->statuses[i] != KEPT) {
            own->values[i] = earlier->values[i];
            own->scales[i] = earlier->scales[i];
            own->statuses[i] = status;
        }
        bool gave_up = status == STATUS_ILL_CONDITIONED || status == STATUS_NOT_CONVERGED ||
                       status == STATUS_STEP_LIMIT ||
                       (status != STATUS_OK && solving->solve->follows_shortcut);
        engine->statuses[i] = gave_up && engine->statuses[i] == STATUS_OK ? STATUS_OK : KEPT;
        any |= engine->statuses[i] == STATUS_OK;
    }
    return any;
}

/* The time of a search includes that of its trials. */
static bool compute_unknown(const Solving *solving, size_t count) {
    Engine *engine = solving->engine;
    SolveState *state = solving->state;
    Memo *memo = solving->is_audit ? NULL : state->memos[engine->arithmetic];
    bool is_search = solving->solve->search.kind != SEARCH_NONE;
    if (memo)
        memo_recall(memo, engine->points, engine->todo, &count, state->results);
    double began = clock_seconds();
    if (is_search ? !run_search(engine, solving->index, solving->inputs, count, solving->is_audit)
                  : !solve_places(solving, count))
        return false;
    state->seconds += engine->depth == 0 ? clock_seconds() - began : 0;
    if (!is_search)
        advise(solving, count);
    if (memo)
        memo_learn(memo, engine->todo, count, state->results);
    return true;
}

static bool guard_and_compute(const Solving *solving) {
    Engine *engine = solving->engine;
    const Solve *solve = solving->solve;
    if (solve->is_rescue && !needs_rescue(solving))
        return true;
    apply_guards(engine, &solve->guards, engine->statuses);
    int inputs = solve->search.kind   ? SEARCH_BODY
                 : only_guards(solve) ? solve->inputs.count
                                      : solve->recipe.inputs;
    for (int i = 0; i < inputs; i++)
        solving->inputs[i] = read_input(solving, i);
    size_t count = gather_todo(solving);
    if (!only_guards(solve))
        return compute_unknown(solving, count);
    pass_inputs_on(solving, count);
    return true;
}

bool run_solve(Engine *engine, int index, const uint8_t *verdicts, bool is_audit) {
    const Solve *solve = &engine->job->plan.solves.items[index];
    Solving solving = {engine,
                       index,
                       solve,
                       &solve->recipe,
                       &engine->states[index],
                       allocate((size_t)solve->inputs.count, sizeof(Input)),
                       is_audit};
    memcpy(engine->statuses, verdicts, engine->count);
    bool done = guard_and_compute(&solving);
    free(solving.inputs);
    return done;
}

static bool run_solves(Engine *engine, const uint8_t *verdicts, bool is_audit) {
    for (int s = 0; s < engine->job->plan.solves.count; s++)
        if (!engine->roles[s].is_trial && !run_solve(engine, s, verdicts, is_audit))
            return false;
    return true;
}

bool engine_solve(Engine *engine, bool is_audit) {
    const Job *job = engine->job;
    job_coordinates(job, engine->points, engine->count, engine->columns.axes);
    memset(engine->verdicts, STATUS_OK, engine->count);
    apply_guards(engine, &job->guards, engine->verdicts);
    return run_solves(engine, engine->verdicts, is_audit);
}

bool engine_solve_again(Engine *engine, const bool *flagged) {
    uint8_t *verdicts = allocate(engine->count, 1);
    for (size_t i = 0; i < engine->count; i++)
        verdicts[i] = flagged[i] ? engine->verdicts[i] : KEPT;
    bool done = run_solves(engine, verdicts, false);
    free(verdicts);
    return done;
}
