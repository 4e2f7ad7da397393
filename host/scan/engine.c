#include "scan/engine.h"

#include <math.h>
#include <string.h>

enum { LARGEST_TILE = 1 << 16, SMALLEST_TILE = 256, TILE_NUMBERS = 1 << 22 };

size_t tile_capacity(const Job *job) {
    size_t numbers = 8 + (size_t)job->scan->sampling.design.factor_count +
                     5 * (size_t)job->plan.result_names.count;
    size_t searching[MOST_NESTED] = {0}; /* searches on one trial axis take turns */
    for (int s = 0; s < job->plan.solves.count; s++) {
        const Solve *solve = &job->plan.solves.items[s];
        numbers += (size_t)solve->inputs.count / 4;
        if (solve->search.kind) {
            size_t *most = &searching[solve->search.axis - FIRST_TRIAL];
            size_t own = search_size(solve->search.kind) / sizeof(double);
            numbers += own > *most ? own - *most : 0;
            *most = own > *most ? own : *most;
        }
    }
    for (int o = 0; o < job->outputs.count; o++)
        numbers += (size_t)(output_elements(&job->outputs.items[o]) *
                            output_parts(&job->outputs.items[o]));
    size_t capacity = LARGEST_TILE;
    while (capacity > SMALLEST_TILE && capacity * numbers > TILE_NUMBERS)
        capacity /= 2;
    return capacity < job_points(job) ? capacity : job_points(job);
}

static void allocate_columns(Engine *engine) {
    Arena *arena = &engine->arena;
    const Job *job = engine->job;
    int results = job->plan.result_names.count;
    engine->points = NEW(arena, size_t, engine->capacity);
    engine->results = columns_new(arena, results, engine->capacity);
    engine->columns = (Columns){NEW(arena, double *, AXIS_LEAVES), NEW(arena, double *, results),
                                NEW(arena, uint8_t *, results)};
    for (int a = 0; a < scan_varied_count(job->scan); a++)
        engine->columns.axes[a] = NEW(arena, double, engine->capacity);
    for (int s = 0; s < job->plan.solves.count; s++) {
        const SearchPlan *search = &job->plan.solves.items[s].search;
        if (search->kind && !engine->columns.axes[search->axis])
            engine->columns.axes[search->axis] = NEW(arena, double, engine->capacity);
    }
    for (int r = 0; r < results; r++) {
        engine->columns.results[r] = engine->results[r].values;
        engine->columns.statuses[r] = engine->results[r].statuses;
    }
    engine->blocks = NEW(arena, OutputBlock, job->outputs.count);
    engine->other_blocks = NEW(arena, OutputBlock, job->outputs.count);
    for (int o = 0; o < job->outputs.count; o++) {
        engine->blocks[o] = block_new(arena, &job->outputs.items[o], engine->capacity);
        if (job->plan.is_single)
            engine->other_blocks[o] = block_new(arena, &job->outputs.items[o], engine->capacity);
    }
}

static void allocate_scratch(Engine *engine) {
    Arena *arena = &engine->arena;
    const Plan *plan = &engine->job->plan;
    int inputs = 0, checked = 0;
    for (int s = 0; s < plan->solves.count; s++) {
        const Solve *solve = &plan->solves.items[s];
        inputs = solve->inputs.count > inputs ? solve->inputs.count : inputs;
        bool checks = (solve->checks_itself || solve->stiff.source) && !solve->is_audited_whole;
        checked = checks && solve->results.count > checked ? solve->results.count : checked;
    }
    engine->verdicts = NEW(arena, uint8_t, engine->capacity);
    engine->statuses = NEW(arena, uint8_t, engine->capacity);
    engine->todo = NEW(arena, uint32_t, engine->capacity);
    engine->doubtful = NEW(arena, uint32_t, engine->capacity);
    engine->numbers = NEW(arena, double, engine->capacity);
    engine->inputs = NEW(arena, double *, inputs);
    engine->second = columns_new(arena, checked, engine->capacity);
}

static void plan_memos(Engine *engine) {
    const Plan *plan = &engine->job->plan;
    const Scan *scan = engine->job->scan;
    for (int s = 0; s < plan->solves.count; s++) {
        const Solve *solve = &plan->solves.items[s];
        SolveState *state = &engine->states[s];
        bool *used = NEW(&engine->arena, bool, scan_varied_count(scan));
        for (int a = 0; a < scan_varied_count(scan); a++)
            used[a] = (engine->roles[s].axes & axis_bit(a)) != 0;
        state->distinct = distinct_points(engine->job, used);
        int memos = only_guards(solve) || engine->roles[s].is_trial ? 0
                    : plan->is_single                               ? ARITHMETICS
                                                                    : 1;
        for (int m = 0; m < memos; m++)
            state->memos[m] =
                memo_new(&engine->arena, engine->job, used, solve->results.count, engine->capacity);
    }
}

/* What the last trial of a search left behind is not for the audit to compare. */
static void unname_trials(Engine *engine) {
    Plan *plan = &engine->job->plan;
    for (int s = 0; s < plan->solves.count; s++)
        for (int r = 0; engine->roles[s].is_trial && r < plan->solves.items[s].results.count; r++)
            plan->result_names.items[plan->solves.items[s].results.items[r]] = "";
}

static bool open_device(const Engine *engine) {
    const Bench *bench = engine->bench;
    const char *choice = bench->choice ? bench->choice : engine->job->scan->device;
    if (device_is_choice(*bench->device, choice, engine->job->plan.is_single))
        return true;
    device_close(*bench->device);
    *bench->device = device_open(choice, engine->job->plan.is_single, bench->error);
    return *bench->device != NULL;
}

/* A rescue is seldom needed, so one without a single form only leaves its points flagged. */
static void choose_arithmetic(Engine *engine) {
    const Plan *plan = &engine->job->plan;
    bool lacks_single = false;
    for (const Solve *solve = plan->solves.items; solve < plan->solves.items + plan->solves.count;
         solve++)
        lacks_single |= solve->recipe.source && !solve->recipe.has_single && !solve->is_rescue;
    bool has_doubles = device_has_doubles(*engine->bench->device);
    if (plan->is_single && lacks_single)
        note(plan->notes, "warning: some of these quantities have no single-precision form, so %s",
             has_doubles ? "all are computed in double"
                         : "they are ill_conditioned on this device");
    engine->arithmetic = plan->is_single && !(lacks_single && has_doubles) ? IN_SINGLE : IN_DOUBLE;
}

static bool compile_solves(Engine *engine) {
    const Plan *plan = &engine->job->plan;
    Error *error = engine->bench->error;
    if (!engine_pulse(engine) || !open_device(engine))
        return false;
    Device *device = *engine->bench->device;
    choose_arithmetic(engine);
    if (!device_verify(device, engine->arithmetic, false, error))
        return false;
    for (const Solve *solve = plan->solves.items; solve < plan->solves.items + plan->solves.count;
         solve++) {
        bool is_sure = solve->recipe.source && !solve->is_rescue && !solve->is_shortcut &&
                       (engine->arithmetic == IN_DOUBLE || solve->recipe.has_single);
        if (is_sure && (!engine_pulse(engine) ||
                        !device_prepare(device, &solve->recipe, engine->arithmetic, error)))
            return false;
    }
    return true;
}

bool engine_open(Engine *engine, Job *job, const Bench *bench) {
    *engine = (Engine){.job = job, .bench = bench, .capacity = tile_capacity(job)};
    const Plan *plan = &job->plan;
    allocate_columns(engine);
    allocate_scratch(engine);
    engine->states = NEW(&engine->arena, SolveState, plan->solves.count);
    engine->roles = schedule_solves(&engine->arena, plan);
    unname_trials(engine);
    plan_memos(engine);
    for (int s = 0; s < plan->solves.count; s++) {
        const Solve *solve = &plan->solves.items[s];
        engine->states[s].results = NEW(&engine->arena, ResultColumn, solve->results.count);
        for (int r = 0; r < solve->results.count; r++)
            engine->states[s].results[r] = engine->results[solve->results.items[r]];
    }
    return !job_needs_device(job) || compile_solves(engine);
}

void engine_close(Engine *engine) {
    arena_free(&engine->arena);
}

const char *engine_device_name(const Engine *engine) {
    return *engine->bench->device ? device_name(*engine->bench->device) : "the host";
}

bool report_progress(const Bench *bench, size_t done, size_t total) {
    if (!bench->on_progress || !bench->on_progress(done, total, bench->user))
        return true;
    error_set(bench->error, ERROR_STOPPED, "stopped");
    return false;
}

bool engine_pulse(Engine *engine) {
    return report_progress(engine->bench, engine->done, share_points(&engine->job->share));
}

/* Infinity is a value only as a part of a complex number, whose logarithm still holds it. */
Status status_of_value(const Engine *engine, Node node, size_t place, bool is_complex) {
    const Graph *graph = engine->job->plan.graph;
    if (isnan(engine->numbers[place]))
        return explain_nan(graph, node, &engine->columns, place, STATUS_UNDEFINED);
    if (is_complex)
        return STATUS_OK;
    return term_of(graph, node).op == OP_EXP ? STATUS_ILL_CONDITIONED : STATUS_UNDEFINED;
}

static void fill_block(Engine *engine, const Output *output, const Formula *formula,
                       const OutputBlock *block) {
    size_t elements = (size_t)output_elements(output);
    memcpy(block->status, engine->verdicts, engine->count);
    for (int part = 0; part < output_parts(output); part++)
        for (size_t e = 0; e < elements; e++) {
            Node node = formula->elements[e].parts[part];
            evaluate(engine->job->plan.graph, node, &engine->columns, engine->count,
                     engine->numbers);
            for (size_t i = 0; i < engine->count; i++) {
                block->parts[part][i * elements + e] = engine->numbers[i];
                if (!isfinite(engine->numbers[i]) && block->status[i] == STATUS_OK)
                    block->status[i] =
                        (uint8_t)status_of_value(engine, node, i, output->is_complex);
            }
        }
    for (size_t i = 0; i < engine->count; i++)
        for (int part = 0; block->status[i] != STATUS_OK && part < output_parts(output); part++)
            for (size_t e = 0; e < elements; e++)
                block->parts[part][i * elements + e] = NAN;
}

void engine_outputs(Engine *engine) {
    const Job *job = engine->job;
    for (int o = 0; o < job->outputs.count; o++)
        fill_block(engine, &job->outputs.items[o], &job->formulas.items[o], &engine->blocks[o]);
}
