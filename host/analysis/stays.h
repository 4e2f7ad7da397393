/* What every kernel is told about the stays and the weights of by_age(). */
#pragma once

#include "analysis/plan.h"

typedef struct {
    int count;
    const Flow *flow[MAX_STATES];
    /* By the state that is a reading; -1 if it is not of that kind. */
    int branch_of[MAX_STATES], weight_of[MAX_STATES];
} Stays;

/* Defines BRANCHES, WEIGHTS, IN_MEAN, IN_SHAPE, IN_FRACTION, branch_is_fixed[] and weigh(), for the
 * stays in these states. */
Stays add_stays(Program *program, Model *model, StateSet states);
