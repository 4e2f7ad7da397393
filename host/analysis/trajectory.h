/* The states of one point at evenly spaced dates. */
#pragma once

#include "analysis/plan.h"

/* Sets *solve to its index in the plan. Result sample*states + i is state i at that sample. */
bool plan_trajectory(Plan *plan, double until, double every, int samples, int *solve);
