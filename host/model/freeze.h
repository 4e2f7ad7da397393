/* A model with its coefficients held at their values at the start, and no events. */
#pragma once

#include "model/model.h"

/* Swaps in frozen copies of whatever may use t. Returns what model_thaw() needs to undo that. */
Model model_freeze(Model *model);
void model_thaw(Model *model, const Model *original);
