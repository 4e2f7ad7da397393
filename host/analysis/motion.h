/* The full model in the variables of kernels/motion.cl. */
#pragma once

#include "analysis/plan.h"

typedef struct {
    Plan *plan;
    StateSet states;       /* those that are integrated */
    int state[MAX_STATES]; /* of each variable */
    int group[MAX_STATES]; /* of each variable; -1 if it is never lifted */
    int logs, infected, living, groups;
    Node seen[MAX_STATES];    /* each state's true value, in the variables */
    Node initial[MAX_STATES]; /* of each state */
} Motion;

/* The initial states in the parameters and in results. Call it before adding a solve that uses
 * them. */
bool plan_initial_states(Plan *plan, Node *initial);

/* The expression with every conserved total of states, such as S + I + R, as a constant. */
Node with_totals_fixed(Model *model, const Node *initial, Node expression);

/* Integrates the infected, the `wanted` states, and all that influences them. */
Motion plan_motion(Plan *plan, const Node *initial, StateSet wanted);

Node motion_sees(const Motion *motion, Node expression); /* from states to variables */

/* `sums` and `watched` are in the variables. `totals` is in the states: what an event adds to one
 * of these goes into its sum. Adds the guards that every run needs. */
Program motion_program(const Motion *motion, const NodeList *sums, const NodeList *totals,
                       const NodeList *watched, Solve *solve);

/* `files` names the kernel files that follow those of the steps. */
void motion_finish(const Motion *motion, Solve *solve, Program *program, const char *files);

/* About the shortest time in which the states of `block` change at the start. */
Node initial_time_scale(const Motion *motion, StateSet block, StateSet zeroed);
Node at_initial_state(const Motion *motion, Node expression);

bool is_forced(const Motion *motion); /* by time, or by events */
