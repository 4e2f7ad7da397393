/* Gamma stays of whole shape as chains of exponential ones. */
#pragma once

#include "model/linear.h"

/* Turns a system from linearise_renewal() into ordinary equations. `lengths` holds each stay's
 * shape, by flow; with the other states they make at most MAX_LINEAR_STATES rows. No entry may read
 * a by_age(). */
Linear with_chains(Model *model, const Linear *renewal, const int *lengths);
