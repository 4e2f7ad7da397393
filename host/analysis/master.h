/* Extinction in a finite population, from the master equation of a birth-death chain. */
#pragma once

#include "analysis/quantity.h"

/* The logarithm of -log(the chance that infection lasts to the horizon). It starts from the initial
 * state, or with `from_one` from a single case. */
bool plan_log_hazard(const Call *call, bool from_one, Node horizon, Node *node);

bool plan_extinction_rate(const Call *call, Node *node);
bool plan_log_extinction_rate(const Call *call, Node *node);
bool plan_mean_extinction_time(const Call *call, Node *node);
bool plan_log_mean_extinction_time(const Call *call, Node *node);
bool plan_quasi_stationary(const Call *call, Node *node);
