/* The states that have a long run, and the totals of them that are conserved. */
#pragma once

#include "model/guard.h"

typedef struct {
    /* Left out are the states that never change, and the mere tallies, which nothing depends on. */
    int size, state[MAX_STATES];
    StateSet tallies;
    Node change[MAX_STATES]; /* by place, in the model's states */
    /* Each conserved total fixes one of them. Both lists hold places in `state`. */
    IntList fixed, free;
    double weight[MAX_STATES][MAX_STATES]; /* by total and place; 1 for the one that it fixes */
    Node total[MAX_STATES];
    Node value[MAX_STATES]; /* of each state of the model: OP_STATE by place, or a constant */
} Reduction;

/* `zeroed` states are held at 0. `parameters` holds ZERO, or an equal parameter, for those that are
 * known to be so. Fails at `place` for a total whose weights are not numbers. */
bool reduce(Model *model, const Node *initial, StateSet zeroed, const Node *parameters,
            const Phrase *place, Reduction *reduction, Error *error);

/* That no population has a conserved total which the reduction does not know. */
void add_total_guards(Model *model, const Reduction *reduction, GuardList *guards);

/* Each state of the model in the free ones alone, as OP_STATE by their order. */
void eliminate_fixed(Model *model, const Reduction *reduction, Node *values);
