/* A forced model with its seasons turned down, from which its periodic orbit can be followed. */
#pragma once

#include "model/model.h"

/* Each part that depends on time alone becomes its rough mean at a `strength` of 0, and stays as it
 * is at 1. */
Node calmed(Model *model, Node expression, Node strength);
