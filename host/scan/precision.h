/* A tile's outputs in the arithmetic that the scan asks for. */
#pragma once

#include "scan/engine.h"

/* Fills the engine's results and blocks for its points. */
bool compute_outputs(Engine *engine);
