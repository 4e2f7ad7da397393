/* A linear system along the disease-free state, and its program for kernels/tangent.cl. */
#pragma once

#include "analysis/pulses.h"
#include "model/linear.h"

typedef struct {
    Linear linear;       /* in t and the base states, which are numbered from 0 */
    NodeList base_rates; /* of the disease-free states that move with the season */
    NodeList base_values;
    Settings base_settings;
    StateSet zeroed; /* about which it is linear */
    Node origin, period;
    bool is_brief; /* if constant, it may be swept over its shortest time, however slow the rest */
    GuardList guards;
} Tangent;

void substitute_entries(Graph *graph, Linear *linear, const Node *values); /* for the states */

/* Puts the disease-free state into the entries of `linear`, and sets the rest of the tangent. */
bool place_at_free_state(Plan *plan, Tangent *tangent, StateSet zeroed);

/* The disease-free values of the `wanted` states at the start. */
bool plan_free_values(Plan *plan, StateSet wanted, Node *values);

/* Puts those values for disease_free(STATE) in the nodes. */
bool with_free_values(Plan *plan, Node *nodes, int count);

bool tangent_is_constant(const Plan *plan, const Tangent *tangent);

/* The whole program but for what the analysis adds. A constant system that has no `period` yet is
 * given a short one. */
Program tangent_program(Plan *plan, Tangent *tangent);

/* Makes it a program whose steps, in `files`, need only the values of the entries at a date. */
void evaluate_entries(Program *program, const char *files);
