/* Taylor series of a system, by recurrences. State i is the kernel's x[i]. */
#pragma once

#include "codegen/program.h"

/* Emits expand(), which takes term 0 of the series x and computes their other terms, the series of
 * the watched, and the gates. It returns how far a step may safely reach. */
void emit_expand(Program *program, const System *system);

/* Emits survey(), which does the same along series x that are given whole, in given modes. */
void emit_survey(Program *program, const System *system);

/* The system as these two see it. */
System integrable(Graph *graph, const System *system);

Node slope_of(Graph *graph, Node node); /* f'(a) for a node f(a); NO_NODE for others */
void add_slope_roots(Graph *graph, NodeList *roots);
