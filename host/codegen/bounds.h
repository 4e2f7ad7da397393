/* What ends a step before its accuracy does: a pulse ahead, or a switch. */
#pragma once

#include "codegen/emitter.h"

typedef enum { REACH_NONE, REACH_EXPONENT, REACH_DIVISOR, REACH_BASE } ReachKind;

/* An argument that may move only so far in one step. */
typedef struct {
    ReachKind kind;
    Node argument, power;
} Reach;

Reach reach_of(Program *program, Node node, int logs); /* of a node as it was written */

Node level_of(Graph *graph, Node mode); /* what the mode changes with */

/* Adds the nodes whose series show where the switches below the roots flip. */
void add_gate_roots(Graph *graph, NodeList *roots);

/* These use the series. `written` holds the expressions before they were prepared. */
void emit_reaches(const Emitter *emitter, const NodeList *written, int logs);
void emit_gates(const Emitter *emitter);
