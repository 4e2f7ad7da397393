#include "analysis/trajectory.h"

#include "analysis/motion.h"
#include "codegen/emitter.h"

bool plan_trajectory(Plan *plan, double until, double every, int samples, int *index) {
    Graph *graph = plan->graph;
    Node *initial = NULL;
    if (!find_initial_states(plan, &initial))
        return false;
    NodeList all = {0};
    for (int i = 0; i < plan->model->states.count; i++)
        PUSH(&graph->arena, all, leaf(graph, OP_STATE, i));
    Motion motion = plan_motion(plan, initial, &all);
    NodeList none = {0}, shown = {motion.seen, own_state_count(plan->model)};
    Solve solve = {.is_audited_whole = true};
    Program program = motion_program(&motion, &none, &none, &none, &solve);
    const Node dates[] = {constant(graph, until), constant(graph, every), constant(graph, samples)};
    program_define(&program, "SHOWN", shown.count);
    program_inputs(&program, "IN_UNTIL", &dates[0], 1);
    program_inputs(&program, "IN_EVERY", &dates[1], 1);
    program_inputs(&program, "IN_SAMPLES", &dates[2], 1);
    emit_function(&program, "observe", &shown);
    motion_finish(&motion, &solve, &program, "trajectory");
    solve.recipe.is_scalar = solve.stiff.is_scalar = true;
    *index = plan->solves.count;
    plan_solve(plan, solve, samples * shown.count, "the trajectory");
    return true;
}
