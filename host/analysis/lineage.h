/* The solves of a branching process: see kernels/line.cl. */
#pragma once

#include "analysis/tangent.h"

/* For each type of a placed process, the log odds that the line of one case at the start is still
 * alive after the horizon, which may be infinite. Certainty is 1e300, either way. */
void plan_odds(Plan *plan, const Tangent *process, Node horizon, Node *odds);
