/* The functions generated from a model. In their expressions, state i is the kernel's x[i]. */
#pragma once

#include "codegen/program.h"

/* Emits expand(), which takes term 0 of the series x, where x[i]' = derivatives[i], and computes
 * their other terms and the series of `watched`. It returns how far a step may safely reach.
 * The first `logs` states are logarithms, whose exponentials the kernel looks after itself. */
void emit_expand(Program *program, const NodeList *derivatives, const NodeList *watched, int logs);

/* Emits a function that computes the values of `shown` from the states at one date. */
void emit_function(Program *program, const char *name, const NodeList *shown);
