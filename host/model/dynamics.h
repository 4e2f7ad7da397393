/* Reading how the states change: `flows`, or `equations` with `new_infections`. */
#pragma once

#include "model/model.h"

/* Flow names may be used in any expression, so they are declared before any is read. */
bool declare_flow_names(Model *model, const Entry *top, Error *error);

bool read_dynamics(Model *model, const Entry *top, Error *error);
