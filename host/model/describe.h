/* How a model was understood, in words for its author. */
#pragma once

#include "base/text.h"
#include "model/model.h"

/* `parameters` holds their values, NaN for one that varies. `free_values` holds the disease-free
 * state at the start, NaN where it is not known. */
void describe_model(Model *model, const double *parameters, const double *free_values, Text *out);
