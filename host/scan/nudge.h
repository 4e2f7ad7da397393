/* How far an output can move within the accuracy of the results that it is made from. */
#pragma once

#include "scan/engine.h"

/* At each place of the tile, if every result moves either way by `share` of its size or scale. It
 * is NaN where the output has no value, or may lose it. Free it with free(). */
double *nudge_output(Engine *engine, Node output, double share);
