/* What the generated functions share: a variable for each node that moves, and its value. */
#pragma once

#include "codegen/program.h"

/* Where the discrete nodes get their values. A Rosenbrock step holds them in modes[] throughout. */
typedef enum { MODES_COMPUTED, MODES_FIXED_ON_REQUEST, MODES_READ } ModeUse;

typedef struct {
    Program *program;
    Graph *graph;
    Text *out;
    ModeUse mode_use;
    const char *first; /* "[0]" if the variables are series, and "" if they are plain values */
    NodeList nodes;    /* those that move, operands first; node i is the variable v<i> */
    /* By position. */
    bool *is_flat;   /* constant during a step, and so never a series */
    bool *is_linear; /* in time */
} Emitter;

/* The roots are prepared. */
Emitter emitter_new(Program *program, const NodeList *roots, const char *first, ModeUse mode_use);

NodeList moving_nodes(Graph *graph, const NodeList *roots);
NodeList prepare_all(Graph *graph, const NodeList *nodes, NodeList *roots); /* adds them to roots */

int position_of(const Emitter *emitter, Node node); /* -1 if it has none */
bool varies(const Emitter *emitter, Node node);     /* during a step */
bool is_linear(const Emitter *emitter, Node node);

const char *variable(const Emitter *emitter, Node node);
const char *value_text(const Emitter *emitter, Node node); /* at the start of the step */

/* Declares the variables and gives them those values. */
void emit_values(const Emitter *emitter);

/* Emits a function that computes the values of `shown` from the states at one date. */
void emit_function(Program *program, const char *name, const NodeList *shown);
