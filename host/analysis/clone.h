/* Expressions, with the solves below them, at other values of the parameters. */
#pragma once

#include "analysis/plan.h"

/* Puts values[p] for each parameter p where that is not NO_NODE, and fills in `values` for those
 * that follow from them. The nodes are invalid where the new values break the model's guards. */
void clone_with(Plan *plan, Node *values, Node *nodes, int count);
