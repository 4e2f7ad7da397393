/* States that are left after a fixed or gamma stay, and the readings of them. */
#pragma once

#include "expr/lower.h"
#include "model/model.h"

/* Adds the reading for a stay's exits, before any expression is read, and sets the flow's rate. */
bool declare_exit(Model *model, Flow *flow, const char *name, Error *error);

/* Reads `after`, `shape` and `fraction`. Stays must come in the order they were declared in. */
bool read_stay(Model *model, const Entry *entry, Flow *flow, Error *error);

bool read_by_age(const Scope *outer, const Syntax *call, Node *node);

/* Checks the stages once all flows are read. The states' equations then hold with_steady_exits();
 * only the flows keep the true rates. */
bool finish_stages(Model *model, Error *error);

bool uses_readings(const Model *model, Node node);

Node stage_inflow(Model *model, int state);
Node stage_hazard(Model *model, int state); /* per head, of the exits that compete with its stays */
Node net_flow(Model *model, int state);
Node total_stay(Model *model); /* the sum of all the means */

/* Puts for each exit from an uninfected stage the rate that it has in a steady state. */
Node with_steady_exits(Model *model, Node expression);
