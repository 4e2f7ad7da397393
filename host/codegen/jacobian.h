/* The generated part of kernels/rosenbrock.cl. */
#pragma once

#include "codegen/program.h"

/* Emits rates(), which gives the derivatives, then the watched if the system's `watched_are_rates`,
 * and then the partial derivatives of all those that are not zero. */
void emit_jacobian(Program *program, const System *system);

/* A table of the entries, by row and then column, that Gaussian elimination can make other than
 * zero. `filled` marks those that are so from the start, and is overwritten. */
void emit_fill(Program *program, const char *name, int *filled, int size);
