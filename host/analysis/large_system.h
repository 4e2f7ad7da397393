/* A large system at the disease-free state, and its solve by one of the drivers in large/. */
#pragma once

#include "analysis/pulses.h"
#include "large/drivers.h"
#include "large/pass.h"

/* While it is built, variable k is the OP_STATE leaf k after those of the model's states. */
typedef struct {
    NodeList rates, starts; /* of the variables */
    NodeList checked;       /* must not be negative */
    Settings settings;
    int linear; /* how many of the variables come first and are linear */
    Node from, until, period, growth;
    Node floor; /* of the other variables' errors, as a share of the largest */
    GuardList guards;
} LargeSystem;

LargeSystem large_system(void);
Node variable_leaf(Model *model, int variable);

/* Puts the disease-free state for the model's states, or `background` if that is given. Those that
 * move with the season become more variables. Sets the dates to one period, if there is a season.
 */
bool place_large_system(Plan *plan, LargeSystem *system, const Node *background);

/* That nothing enters the infected states without infection. */
void add_import_guard(Model *model, GuardList *guards);

Solve large_solve(Plan *plan, LargeSystem *system, Driver drive, int variant);

/* As with_free_values(). */
bool with_large_free_values(Plan *plan, Node *nodes, int count);

/* Planning takes time here, and a vector is read once for each element. So it is done once. */
typedef struct Planned {
    const char *key;
    bool is_frozen;
    const Node *nodes;
} Planned;

const Node *recall_planned(const Plan *plan, const char *key); /* null if it is new */
void keep_planned(Plan *plan, const char *key, const Node *nodes);
