/* Warnings about a model that is valid, but may not say what was meant. */
#pragma once

#include "model/model.h"

void warn_of_pitfalls(Model *model, const Notes *notes);
