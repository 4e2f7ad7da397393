/* What the disease-free state is, or how it has to be found. */
#pragma once

#include "model/model.h"

typedef struct {
    StateSet states;  /* those asked for, and all that influence them */
    StateSet solved;  /* these are found numerically */
    bool is_periodic; /* the solved ones change over the period */
    /* In parameters and t; for a solved state, where the search starts. */
    Node value[MAX_STATES];
    Node derivative[MAX_STATES]; /* of a solved state, in solved states only */
} FreeState;

/* Fails, asking for `disease_free`, where the answer would depend on a guess. */
bool plan_free_state(Model *model, StateSet wanted, FreeState *free_state, Error *error);

/* Whether t or an event reaches the state without infection, directly or through others. */
bool is_seasonal_when_free(Model *model, int state);
