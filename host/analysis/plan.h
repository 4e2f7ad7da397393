/* The solves that some outputs need. A solve maps inputs, which are expressions in the parameters
 * and in the results of earlier solves, to results, which are the graph's OP_RESULT leaves. */
#pragma once

#include "codegen/program.h"
#include "device/device.h"
#include "model/guard.h"

typedef struct {
    Recipe recipe; /* without a source, result i is input i */
    NodeList inputs;
    GuardList guards;
    IntList results;
    bool checks_itself; /* errors may grow, so it is solved at two accuracies */
    /* Its last input is the one result of a faster solve, which it takes over where that gave up.
     */
    bool is_rescue;
    const char *advice[STATUS_COUNT]; /* what a status from the kernel means; may be null */
} Solve;

typedef struct {
    Model *model;
    Graph *graph;
    Error *error;
    const Notes *notes;
    double tolerance;
    LIST(Solve) solves; /* each after those it uses */
    NameList result_names;
    LIST(struct Outbreak *) outbreaks; /* runs that may still get more results */
} Plan;

Program plan_program(const Plan *plan);
void solve_finish(Solve *solve, Program *program, const char *files);

/* Adds a solve of `count` results, unless the plan has the same one. Returns their indices. */
const int *plan_solve(Plan *plan, Solve solve, int count, const char *name);
Node plan_result(Plan *plan, int solve, const char *name); /* one more result of that solve */

/* `value` where the guards hold, and elsewhere their status and explanation. */
Node plan_guarded(Plan *plan, Node value, GuardList guards);
Node plan_missing(Plan *plan, Status status, const char *why);
