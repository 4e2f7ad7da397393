/* The choice between kernels that hold a model in registers, and those that run it from a tape.
 * FLOQSCAN_ROUTE overrides the crossovers, for a model with groups that fits both. */
#pragma once

#include "analysis/quantity.h"

bool suits_large_route(Model *model); /* for the threshold quantities */

bool needs_large_route(const Call *call);
bool takes_large_route(const Call *call);       /* where it must, and where it is faster */
bool tries_large_route_first(const Call *call); /* and leaves its hard points to registers */
bool starts_with_matrices(void);

bool runs_from_tape(const Model *model); /* for outbreaks */
