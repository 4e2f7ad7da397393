/* When each solve of a plan runs, and how tightly. */
#pragma once

#include "analysis/needs.h"

typedef struct {
    AxisSet axes;  /* those that its results depend on */
    bool is_trial; /* it runs only in the rounds of a search */
    double goal;   /* the tolerance, or less where a search needs it */
    /* Of a search. */
    IntList round; /* the solves to run for each trial, in order */
    Demands demands;
} Role;

Role *schedule_solves(Arena *arena, const Plan *plan); /* by solve */
