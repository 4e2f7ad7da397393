/* The solve of kernels/equilibrium.cl. */
#pragma once

#include "analysis/quantity.h"
#include "model/reduction.h"

/* The model as the long-run quantities see it. */
typedef struct LongRun {
    Node initial[MAX_STATES];
    Reduction reduction;
    StateSet zeroed;
} LongRun;

/* Refuses the models that have no such quantities. The run is good until the next call. */
bool begin_long_run(const Call *call, StateSet zeroed, LongRun **run);

/* Fails if the node, which was read from `syntax`, uses a state that has no long run. */
bool check_lasting(const Call *call, const LongRun *run, const Syntax *syntax, Node node);

/* Which equilibrium is meant. */
typedef struct {
    Node branch;
    StateSet guessed;
    Node guess[MAX_STATES];
} Choice;

bool read_choice(const Call *call, Choice *choice);

typedef enum { FOR_STATES, FOR_L1, FOR_GUESS, FOR_RESIDENT } SteadyUse;

typedef struct {
    Node count, hopf_mark, fold_mark;
    Node states[MAX_STATES]; /* by place in the reduction */
    Node real[MAX_STATES], imaginary[MAX_STATES];
    Node pair[2];               /* the complex eigenvalue nearest the imaginary axis */
    Node focus[4 * MAX_STATES]; /* its l1; or for a guess, its right and left eigenvectors */
} Steady;

/* A guess averages the seasons, and never fails. */
void plan_steady(Plan *plan, const LongRun *run, const Choice *choice, SteadyUse use,
                 Steady *steady);
