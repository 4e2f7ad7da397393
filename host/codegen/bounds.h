/* What ends a step before its accuracy does: a pulse ahead, or a switch. */
#pragma once

#include "codegen/emitter.h"

/* Adds the nodes whose series show where the switches below the roots flip. */
void add_gate_roots(Graph *graph, NodeList *roots);

/* These use the series. `written` holds the expressions before they were prepared. */
void emit_reaches(const Emitter *emitter, const NodeList *written, int logs);
void emit_gates(const Emitter *emitter);
