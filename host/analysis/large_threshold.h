/* The threshold quantities on the route for large models. */
#pragma once

#include "analysis/quantity.h"

bool plan_large_reproduction(const Call *call, Node *node); /* R0, or type_R of the arguments */
bool plan_large_growth(const Call *call, Node *node);

/* Three results for each multiplier; none if the model has no period. */
bool plan_large_multipliers(const Call *call, const int **results, int *length);
