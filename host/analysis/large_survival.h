/* The branching process on the route for large models. */
#pragma once

#include "analysis/quantity.h"

/* Sets *survivals to the chance, by infected state, that the line of one case there outlives the
 * horizon. `background` holds the uninfected states, or is null for the disease-free ones. */
bool plan_large_survival(const Call *call, Node horizon, const Node *background, GuardList guards,
                         const Node **survivals);
