/* A tile's outputs in the arithmetic that the scan asks for. */
#pragma once

#include "scan/engine.h"

/* Fills the engine's results and blocks for its points. */
bool compute_outputs(Engine *engine);

/* Solves its points by the tightest route that the device has. */
bool solve_for_audit(Engine *engine);

/* One launch of an engine that is in single precision. Any failure becomes the flag. */
bool solve_in_single(const Engine *engine, const Recipe *recipe, Batch *batch);

Demands demands_in_single(const Engine *engine, Demands demands);
