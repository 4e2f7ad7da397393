/* The `tables` of a model: functions of time, given by rows. */
#pragma once

#include "expr/lower.h"
#include "model/guard.h"
#include "model/interpolation.h"

bool declare_table(Model *model, const Entry *entry, Error *error);

/* Reads its rows, unless a use of it has done so. */
bool read_table(Model *model, const Entry *entry, Error *error);

bool read_table_call(Scope *scope, const Syntax *call, int table, Node *node);

/* That the times rise, and fit in the period. */
void add_table_guards(Model *model, GuardList *guards);
