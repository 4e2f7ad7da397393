/* Derivatives of outputs that need no solves of their own. */
#pragma once

#include "analysis/plan.h"

/* The derivative of `body` by a trial axis, at `place`. It leaves out the guards that the axis
 * affects. NO_NODE if the axis enters a kernel, a search or a switch. */
Node symbolic_slope(Plan *plan, Node body, int axis, Node place);
