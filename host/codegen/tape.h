/* A large model as a table of instructions, which the loops of kernels/tape.cl run. The table is
 * data, so the kernel's code does not grow with the model. */
#pragma once

#include "codegen/program.h"

/* As emit_function() and emit_expand() do for a small one. */
void tape_function(Program *program, const char *name, const NodeList *shown);
void tape_series(Program *program, const System *system);

void define_tape_constants(Program *program);
