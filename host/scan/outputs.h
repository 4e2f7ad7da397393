/* From the text of outputs to formulas over the results of a plan. */
#pragma once

#include "scan/job.h"

/* R0 and the growth rate where the model has them, and then its own outputs. With
 * `at_least_one`, a model that has neither gets the first two, whose error says what is missing. */
RequestList default_requests(Model *model, bool at_least_one);

/* Fills the job's outputs and formulas from its requests. */
bool plan_outputs(Job *job);
