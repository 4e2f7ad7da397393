/* The branching process that a few cases follow while infection is rare. */
#pragma once

#include "model/guard.h"
#include "model/linear.h"

/* The types that `first` can lead to. A gain is a birth. Another entry moves its column's type to
 * its row's, or in continuous time, if it is on the diagonal, is the rate of removal. */
Linear branching_process(Model *model, StateSet first, GuardList *guards);

/* The guard that other cases do not set the rate at which this flow takes one. */
void require_own_pace(Model *model, const Flow *flow, Node holds, GuardList *guards);
