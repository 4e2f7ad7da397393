/* The linearisation x' = (F - V)x of some states about zero infection. */
#pragma once

#include "model/model.h"

enum { MAX_LINEAR_STATES = 32 };

typedef struct {
    int row, column;
    Node value;
    bool is_gain; /* an entry of F; otherwise of -V. A position may have one of each. */
} MatrixEntry;

typedef struct {
    int size;
    int state[MAX_STATES]; /* of each row */
    LIST(MatrixEntry) entries;
} Linear;

/* The states whose growth the Floquet quantities describe: the infected, or else all. */
StateSet linearised_states(const Model *model);

/* The Jacobian of the states in `block`, where those in `zeroed` are 0. */
Linear linearise(Model *model, StateSet block, StateSet zeroed);

/* Drops the entries between different irreducible blocks, which leaves the spectrum as it is.
 * With `only_infectious`, drops the blocks without new infections too. Returns the blocks left. */
int keep_diagonal_blocks(Linear *linear, bool only_infectious);

bool linear_uses(const Model *model, const Linear *linear, unsigned kinds);
StateSet linear_states_used(const Model *model, const Linear *linear);

/* A time short enough that the matrix changes little in it, whatever the units of the states. */
Node shortest_time(Model *model, const Linear *linear);
