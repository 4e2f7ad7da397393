/* Conditions on the parameters under which a model means what it says. */
#pragma once

#include "base/status.h"
#include "model/model.h"

typedef struct {
    Node holds;
    Status status; /* of the points where it does not; STATUS_OK makes it a mere warning */
    const char *why;
    /* If set, a guard that holds at no point is an error in the model file, at this place. */
    const Phrase *place;
} Guard;

typedef LIST(Guard) GuardList;

void add_guard(Model *model, GuardList *guards, Guard guard);

/* Ranges, the period, and that the coefficients repeat with it. They concern every output. */
void add_model_guards(Model *model, GuardList *guards);

void add_initial_guards(Model *model, const Node *initial, GuardList *guards);

/* That nothing enters the states in `zeroed` while they are 0, and that they have a slope there. */
void add_linearisation_guards(Model *model, StateSet zeroed, GuardList *guards);

/* That `disease_free` solves the equations of these states, and is periodic. */
void add_given_free_guards(Model *model, StateSet states, GuardList *guards);

/* The same for one state, whose derivative is `rate` at the `given` values. */
void add_given_free_guard(Model *model, const Node *given, int index, Node rate, GuardList *guards);

/* Whether the equations change with time although there is no period. */
bool is_aperiodic(Model *model);
