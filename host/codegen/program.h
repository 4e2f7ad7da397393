/* Putting an OpenCL program together: the part generated from a model, between the kernel files.
 * Whatever depends on the parameters alone becomes an input, which the host computes. So users'
 * names and numbers never enter the source, and a new value never needs a new compile. */
#pragma once

#include "base/text.h"
#include "expr/graph.h"

#include <stdint.h>

/* Differential equations in OP_STATE leaves, with expressions to follow along their solution. */
typedef struct {
    NodeList derivatives, watched;
    int logs;               /* the first states are logarithms, whose growth the kernel watches */
    bool watched_are_rates; /* of a linear system, so that every stage of a step needs them */
} System;

typedef struct {
    Graph *graph;
    Text constants, functions;
    NodeList inputs;
    int own_inputs; /* the first so many, which a driver overwrites, stand for nothing else */
    int order;      /* of the Taylor series */
    int cpu_order;  /* if not 0, a higher one where no switch cuts the steps, and the code stays
                       small */
    double work;    /* operations in one step, roughly */
    double terms;   /* the same, counting code that repeats in a loop once */
    int series;     /* held at once */
    System system;
    /* The kernel files that step the system, before those of the analysis. Null if there are none.
     */
    const char *taylor_files, *stiff_files;
    bool is_map;    /* the steps need no series, so the system is not expanded */
    bool is_queued; /* see kernels/queue.cl */
    /* What the generated functions turned out to need. */
    NodeList modes;
    int gates;
    bool has_switches, has_roots;
    /* A large model's functions are tapes: see tape.h. */
    bool is_taped;
    NodeList tapes;  /* where each lies among the cells */
    int tape_memory; /* numbers that one point needs for them */
    uint64_t taped_operations;
} Program;

void program_define(Program *program, const char *name, int value);
void program_table(Program *program, const char *name, const int *values, int count);

/* Inputs that hand-written code reads as in[name], in[name + 1], ... */
void program_inputs(Program *program, const char *name, const Node *nodes, int count);

/* The place among the inputs, and the C text, of a node that depends on the parameters alone. */
int program_input(Program *program, Node node);
const char *program_fixed(Program *program, Node node);

Program program_copy(const Program *program); /* each must be finished */

/* `files` names the kernel files that follow the generated part, separated by spaces. */
const char *program_finish(Program *program, const char *files);
