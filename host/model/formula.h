/* A model's expressions as its author would write them, in the model's own names. */
#pragma once

#include "base/text.h"
#include "model/model.h"

/* Returns the node as it was printed, which has the same value. */
Node write_formula(Model *model, Node node, Text *out);
