/* The disease-free state of a model of any size: what disease_free.h does with sets of states. */
#pragma once

#include "model/model.h"

typedef struct {
    const bool *matters; /* by state: those asked for, and all that influence them */
    IntList solved;      /* these are found numerically */
    bool is_periodic;    /* they change over the period */
    Node *value; /* by state, in parameters and t; for a solved one, where the search starts */
} LargeFree;

/* For the states that the nodes use. Fails, asking for `disease_free`, where it would be a guess.
 */
bool plan_large_free(Model *model, const NodeList *users, LargeFree *free_state, Error *error);
