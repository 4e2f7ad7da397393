/* The solves that some outputs need. A solve maps inputs, which are expressions in the parameters
 * and in the results of earlier solves, to results, which are the graph's OP_RESULT leaves. */
#pragma once

#include "base/agreed.h"
#include "codegen/program.h"
#include "device/device.h"
#include "model/guard.h"
#include "search/search.h"

/* OP_AXIS leaves are the axes or factors of the scan, and then the trials of searches. */
enum { FIRST_TRIAL = MOST_FACTORS, MOST_NESTED = 4, AXIS_LEAVES = FIRST_TRIAL + MOST_NESTED };

#define USUAL_TOLERANCE 1e-8

/* The inputs of a search. The body is the expression, with an axis of its own for the trials. */
enum { SEARCH_FROM, SEARCH_TO, SEARCH_BODY };

typedef struct {
    SearchKind kind; /* SEARCH_NONE for any other solve */
    int axis;        /* from FIRST_TRIAL on, and above those of the searches in its body */
    int samples;
    const char *parameter;
} SearchPlan;

typedef struct {
    Recipe recipe; /* without a source or a search, result i is input i */
    /* Takes over the points at which the first reaches its step limit. It is compiled only then,
     * and always solved at two accuracies. */
    Recipe stiff;
    SearchPlan search;
    NodeList inputs;
    GuardList guards;
    IntList results;
    bool is_audited_whole; /* so it never needs a second accuracy */
    bool checks_itself;    /* errors may grow, so it is solved at two accuracies */
    /* Its last input is the one result of a faster solve, which it takes over where that gave up.
     */
    bool is_rescue;
    bool is_shortcut;      /* guards may leave it no point, so it is compiled only at its first */
    bool follows_shortcut; /* so, as a rescue, it takes over whatever the status was */
    const char *route;     /* of a large model, for people; the device fills in a final "by " */
    const char *advice[STATUS_COUNT]; /* what a status from the kernel means; may be null */
} Solve;

static inline bool only_guards(const Solve *solve) {
    return !solve->recipe.source && !solve->search.kind;
}

typedef struct {
    Model *model;
    Graph *graph;
    Error *error;
    const Notes *notes;
    double tolerance;
    bool is_single;
    LIST(Solve) solves; /* each after those it uses */
    NameList result_names;
    LIST(struct Outbreak *) outbreaks; /* runs that may still get more results */
    LIST(struct Label) labels;
    LIST(struct Planned) planned; /* what the large route has worked out so far */
    struct LongRun *long_run;     /* room for the one that is being planned */
    /* For with() and the searches. */
    GuardList model_guards;
    Node *definitions; /* of each parameter, in the others, with the scan's settings and axes */
    int *overrides;    /* by parameter: how many of the calls being read give it a value */
} Plan;

Program plan_program(const Plan *plan);
/* `files` names the kernel files of the analysis; `stiff_files` those for a stiff system, or null.
 */
void solve_finish(Solve *solve, Program *program, const char *files, const char *stiff_files);

/* Adds a solve of `count` results, unless the plan has the same one. Returns their indices. */
const int *plan_solve(Plan *plan, Solve solve, int count, const char *name);
const int *plan_copy(Plan *plan, Solve solve); /* with new results like those that it lists */
Node plan_result(Plan *plan, int solve, const char *name); /* one more result of that solve */

/* `value` where the guards hold, and elsewhere their status and explanation. */
Node plan_guarded(Plan *plan, Node value, GuardList guards);
Node plan_missing(Plan *plan, Status status, const char *why);
