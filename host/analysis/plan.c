#include "analysis/plan.h"

#include "codegen/jacobian.h"
#include "codegen/taylor.h"

#include <string.h>

/* Of the series that follow expressions along a Rosenbrock step, which is short. */
enum { STIFF_ORDER = 8 };

/* A step costs order^2 and covers tolerance^(1/order). The optimum is flat, so a few orders serve,
 * and most changes of the tolerance need no new kernel. */
Program plan_program(const Plan *plan) {
    int order = plan->tolerance >= 1e-6 ? 12 : plan->tolerance >= 1e-10 ? 14 : 18;
    return (Program){.graph = plan->graph, .order = order};
}

/* The kernel files that are written for both precisions. */
static const char in_single[] =
    "matrix events tangent sweep_taylor sweep_discrete leading reproduction growth perron adjoint "
    "sensitivity free_state transform sinusoid octet stay partition discretise descent renewal "
    "motion motion_taylor motion_discrete ending extrema outbreak history forgetting delay";

static bool compiles_in_single(Arena *arena, const char *files) {
    NameList able = split_words(arena, in_single), needed = split_words(arena, files);
    for (int i = 0; i < needed.count; i++)
        if (name_index(&able, needed.items[i]) < 0)
            return false;
    return true;
}

static Recipe finish_recipe(Program *program, const char *steps, const char *files) {
    files = steps ? arena_format(&program->graph->arena, "%s %s", steps, files) : files;
    const char *source = program_finish(program, files);
    bool has_recurrences = steps && !program->is_map && !program->is_taped;
    /* A tape's memory is not on the stack, so far more of it is harmless. */
    return (Recipe){.source = source,
                    .has_single = compiles_in_single(&program->graph->arena, files),
                    .is_queued = program->is_queued,
                    .inputs = program->inputs.count,
                    .work = program->work,
                    .terms = has_recurrences ? program->terms : 0,
                    .footprint = (double)program->series * (program->order + 1) +
                                 program->tape_memory / 64.0};
}

/* The stiff program's inputs follow those of the first. */
void solve_finish(Solve *solve, Program *program, const char *files, const char *stiff_files) {
    bool has_stiff = stiff_files && program->stiff_files;
    Program stiff = has_stiff ? program_copy(program) : (Program){0};
    program_define(program, "STIFF", false);
    program_define(program, "HANDS_OVER", has_stiff);
    if (program->taylor_files && !program->is_map)
        emit_expand(program, &program->system);
    solve->recipe = finish_recipe(program, program->taylor_files, files);
    solve->inputs = program->inputs;
    if (!has_stiff)
        return;
    stiff.inputs = program->inputs;
    stiff.order = stiff.cpu_order = STIFF_ORDER;
    program_define(&stiff, "STIFF", true);
    emit_jacobian(&stiff, &stiff.system);
    emit_survey(&stiff, &stiff.system);
    solve->stiff = finish_recipe(&stiff, stiff.stiff_files, stiff_files);
    solve->inputs = stiff.inputs;
}

static bool same_solve(const Solve *a, const Solve *b) {
    const char *source = a->recipe.source, *other = b->recipe.source;
    if (a->inputs.count != b->inputs.count ||
        (source != other && !same(source ? source : "", other ? other : "")) ||
        a->recipe.drive != b->recipe.drive || a->recipe.variant != b->recipe.variant ||
        a->guards.count != b->guards.count || a->search.kind != b->search.kind ||
        a->search.axis != b->search.axis || a->search.samples != b->search.samples ||
        memcmp(a->inputs.items, b->inputs.items, (size_t)a->inputs.count * sizeof(Node)) != 0)
        return false;
    for (int i = 0; i < a->guards.count; i++)
        if (a->guards.items[i].holds != b->guards.items[i].holds)
            return false;
    return true;
}

static int add_result(Plan *plan, int solve, const char *name) {
    int index = plan->result_names.count;
    PUSH(&plan->graph->arena, plan->solves.items[solve].results, index);
    PUSH(&plan->graph->arena, plan->result_names, name);
    return index;
}

Node plan_result(Plan *plan, int solve, const char *name) {
    return leaf(plan->graph, OP_RESULT, add_result(plan, solve, name));
}

const int *plan_solve(Plan *plan, Solve solve, int count, const char *name) {
    for (int i = 0; i < plan->solves.count; i++) {
        Solve *earlier = &plan->solves.items[i];
        if (!same_solve(earlier, &solve))
            continue;
        for (Status status = 0; status < STATUS_COUNT; status++)
            earlier->advice[status] =
                earlier->advice[status] ? earlier->advice[status] : solve.advice[status];
        return earlier->results.items;
    }
    int index = plan->solves.count;
    PUSH(&plan->graph->arena, plan->solves, solve);
    for (int i = 0; i < count; i++)
        add_result(plan, index, name);
    return plan->solves.items[index].results.items;
}

const int *plan_copy(Plan *plan, Solve solve) {
    IntList originals = solve.results;
    solve.results = (IntList){0};
    const int *results = plan_solve(plan, solve, originals.count, "");
    for (int r = 0; r < originals.count; r++)
        plan->result_names.items[results[r]] = plan->result_names.items[originals.items[r]];
    return results;
}

Node plan_guarded(Plan *plan, Node value, GuardList guards) {
    if (guards.count == 0)
        return value;
    Solve solve = {.guards = guards};
    PUSH(&plan->graph->arena, solve.inputs, value);
    return leaf(plan->graph, OP_RESULT, *plan_solve(plan, solve, 1, ""));
}

Node plan_missing(Plan *plan, Status status, const char *why) {
    GuardList guards = {0};
    add_guard(plan->model, &guards, (Guard){ZERO, status, why, NULL});
    return plan_guarded(plan, ZERO, guards);
}
