/* with() and frozen(): an expression in a changed setting. */
#pragma once

#include "analysis/quantity.h"

bool plan_in_setting(const Call *call, Node *node);

/* The same in two halves, between which the caller reads the first argument as it likes. */
typedef struct {
    Node *values;   /* of with(), by parameter; null for frozen() */
    Model original; /* of frozen() */
} Change;

bool enter_setting(const Call *call, Change *change);
void leave_setting(const Call *call, const Change *change, Node *nodes, int count);

/* Fails unless the name is a parameter's. `place` is where it was written. */
bool call_parameter(const Call *call, const Syntax *place, const char *name, int *parameter);

/* Values for clone_with() that change nothing yet. */
Node *no_values(const Plan *plan);
