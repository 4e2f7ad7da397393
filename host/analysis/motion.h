/* The full model in the variables of kernels/motion.cl. */
#pragma once

#include "analysis/plan.h"

typedef struct {
    Plan *plan;
    bool is_large;   /* it runs from a tape, with all states */
    StateSet states; /* otherwise, those that are integrated */
    int *state;      /* of each variable */
    int *group;      /* of each variable; -1 if it is never lifted */
    int logs, infected, living, groups;
    Node *seen;          /* each state's true value, in the variables */
    const Node *initial; /* of each state */
} Motion;

/* The initial states in the parameters and in results. Call it before adding a solve that uses
 * them. */
bool plan_initial_states(Plan *plan, Node *initial);
bool find_initial_states(Plan *plan, Node **initial); /* the same in a new table */

/* The expression with every conserved total of states, such as S + I + R, as a constant. */
Node with_totals_fixed(Model *model, const Node *initial, Node expression);
void all_with_totals_fixed(Model *model, const Node *initial, Node *expressions, int count);

/* Integrates the infected, the states in `wanted`, and all that influences them. */
Motion plan_motion(Plan *plan, const Node *initial, const NodeList *wanted);

Node motion_sees(const Motion *motion, Node expression); /* from states to variables */

/* `sums` and `watched` are in the variables. `totals` is in the states: what an event adds to one
 * of these goes into its sum. Adds the guards that every run needs. */
Program motion_program(const Motion *motion, const NodeList *sums, const NodeList *totals,
                       const NodeList *watched, Solve *solve);

/* `files` names the kernel files that follow those of the steps. */
void motion_finish(const Motion *motion, Solve *solve, Program *program, const char *files);

/* About the shortest time in which the infected change at the start, while they are rare. */
Node infection_time_scale(const Motion *motion);
Node at_initial_state(const Motion *motion, Node expression);

bool is_forced(const Motion *motion); /* by time, or by events */
