/* Motion along a threshold that both sides of a switch push towards. */
#pragma once

#include "codegen/program.h"

/* There the switch would flip for ever. The limit of that is the mixture of both sides that stays
 * on the threshold (Filippov's solution), which this puts into the derivatives and the watched. */
System with_sliding(Graph *graph, const System *system);
