#include "analysis/clone.h"

#include "analysis/needs.h"
#include "analysis/outbreak.h"
#include "expr/transform.h"

#include <stdlib.h>

/* What became of a result. A guard that changes while the inputs stay is lifted off its solve and
 * put on the results, so that one solve serves all values of the parameter. */
typedef struct {
    Node bare, guarded;
    GuardList lifted;
    bool has_moved; /* its inputs changed */
} Copy;

typedef struct {
    Plan *plan;
    const Node *values;
    Copy *copies;     /* by result */
    GuardList guards; /* those of the model that change */
} Cloning;

static void add_followers(const Plan *plan, Node *values) {
    int count = plan->model->parameters.count;
    bool *follows = NEW(&plan->graph->arena, bool, count);
    for (int p = 0; p < count; p++)
        follows[p] = values[p] == NO_NODE && !plan->overrides[p];
    for (bool changed = true; changed;) {
        changed = false;
        for (int p = 0; p < count; p++) {
            Node value = substitute(plan->graph, plan->definitions[p], OP_PARAMETER, values);
            if (follows[p] && value != plan->definitions[p] && value != values[p]) {
                values[p] = value;
                changed = true;
            }
        }
    }
}

static Node replace_leaf(Graph *graph, Node node, const Term *term, const void *context) {
    (void)graph;
    (void)node;
    const Cloning *cloning = context;
    return term->op == OP_PARAMETER ? cloning->values[term->index]
           : term->op == OP_RESULT  ? cloning->copies[term->index].guarded
                                    : NO_NODE;
}

static Node changed(const Cloning *cloning, Node node) {
    return rewrite(cloning->plan->graph, node, replace_leaf, cloning);
}

static void include_guard(const Cloning *cloning, GuardList *guards, Guard guard) {
    for (int g = 0; g < guards->count; g++)
        if (guards->items[g].holds == guard.holds)
            return;
    add_guard(cloning->plan->model, guards, guard);
}

static void include_guards(const Cloning *cloning, GuardList *guards, const GuardList *more) {
    for (int g = 0; g < more->count; g++)
        include_guard(cloning, guards, more->items[g]);
}

/* A changed guard that fails is no longer the model file's fault. */
static Guard changed_guard(const Cloning *cloning, Guard guard) {
    Node holds = changed(cloning, guard.holds);
    return (Guard){holds, guard.status, guard.why, holds == guard.holds ? guard.place : NULL};
}

/* Returns whether any has moved. A rescue takes over the guards lifted off the solve before it. */
static bool copy_inputs(const Cloning *cloning, const Solve *solve, NodeList *inputs,
                        GuardList *lifted) {
    bool has_moved = false;
    for (int i = 0; i < solve->inputs.count; i++) {
        Node old = solve->inputs.items[i], input = changed(cloning, old);
        if (solve->is_rescue && i + 1 == solve->inputs.count) {
            const Copy *earlier = &cloning->copies[term_of(cloning->plan->graph, old).index];
            input = earlier->bare;
            has_moved |= earlier->has_moved;
            include_guards(cloning, lifted, &earlier->lifted);
        } else {
            has_moved |= input != old;
        }
        PUSH(&cloning->plan->graph->arena, *inputs, input);
    }
    return has_moved;
}

/* Lifting a guard that makes a solve give up would keep its rescue from seeing that. */
static bool can_lift(const Cloning *cloning, const Solve *solve) {
    for (int g = 0; g < solve->guards.count; g++) {
        Guard guard = solve->guards.items[g];
        if (guard.status != STATUS_INVALID && guard.status != STATUS_UNDEFINED &&
            changed(cloning, guard.holds) != guard.holds)
            return false;
    }
    return !only_guards(solve);
}

static void copy_solve(const Cloning *cloning, Solve solve) {
    Plan *plan = cloning->plan;
    Solve copy = solve;
    GuardList lifted = {0};
    copy.inputs = (NodeList){0};
    copy.guards = (GuardList){0};
    bool has_moved = copy_inputs(cloning, &solve, &copy.inputs, &lifted);
    bool lifts = !has_moved && can_lift(cloning, &solve), differs = has_moved;
    if (has_moved)
        include_guards(cloning, &copy.guards, &cloning->guards);
    for (int g = 0; g < solve.guards.count; g++) {
        Guard guard = changed_guard(cloning, solve.guards.items[g]);
        bool is_new = guard.holds != solve.guards.items[g].holds;
        include_guard(cloning, is_new && lifts ? &lifted : &copy.guards, guard);
        differs |= is_new;
    }
    GuardList guards = {0};
    if (lifted.count)
        include_guards(cloning, &guards, &cloning->guards);
    include_guards(cloning, &guards, &lifted);
    const int *results = differs || solve.is_rescue ? plan_copy(plan, copy) : solve.results.items;
    for (int r = 0; r < solve.results.count; r++) {
        Node bare = leaf(plan->graph, OP_RESULT, results[r]);
        cloning->copies[solve.results.items[r]] =
            (Copy){bare, plan_guarded(plan, bare, guards), lifted, has_moved};
    }
}

void clone_with(Plan *plan, Node *values, Node *nodes, int count) {
    finish_outbreaks(plan);
    bool kept_nan = plan->graph->keeps_nan;
    plan->graph->keeps_nan = true; /* as when --set gives the same values */
    add_followers(plan, values);
    Cloning cloning = {plan, values, allocate((size_t)plan->result_names.count, sizeof(Copy)), {0}};
    for (int g = 0; g < plan->model_guards.count; g++) {
        Guard guard = changed_guard(&cloning, plan->model_guards.items[g]);
        if (guard.holds != plan->model_guards.items[g].holds)
            include_guard(&cloning, &cloning.guards, guard);
    }
    bool *needed = solves_below(plan, nodes, count);
    for (int s = 0, solves = plan->solves.count; s < solves; s++)
        if (needed[s])
            copy_solve(&cloning, plan->solves.items[s]);
    for (int i = 0; i < count; i++)
        nodes[i] = plan_guarded(plan, changed(&cloning, nodes[i]), cloning.guards);
    free(needed);
    free(cloning.copies);
    plan->graph->keeps_nan = kept_nan;
}
