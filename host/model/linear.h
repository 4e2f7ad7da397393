/* The linearisation x' = (F - V)x of some states about zero infection. */
#pragma once

#include "model/model.h"

enum { MAX_LINEAR_STATES = 32 };

typedef struct {
    int row, column;
    Node value;
    bool is_gain;   /* an entry of F; otherwise of -V. A position may have one of each. */
    int source;     /* the state or reading that it multiplies */
    bool is_hazard; /* in a renewal: the loss per head, rather than an inflow */
    int jump; /* 0 for a rate; k + 1 for an entry of the matrix by which event k multiplies x */
} MatrixEntry;

typedef struct {
    int size;
    int state[MAX_STATES]; /* of each row */
    LIST(MatrixEntry) entries;
} Linear;

/* The states whose growth the Floquet quantities describe: the infected, or else all. */
StateSet linearised_states(const Model *model);

/* The Jacobian of the states in `block`, where those in `zeroed` are 0. A row that an event sets
 * has a jump on the diagonal, even one of zero. */
Linear linearise(Model *model, StateSet block, StateSet zeroed);

/* The same as a renewal: each entry is a hazard, or an inflow from a reading of its column. */
Linear linearise_renewal(Model *model, StateSet block, StateSet zeroed);

/* Each irreducible block on its own. Returns how many there are. */
int split_blocks(Model *model, const Linear *linear, Linear *blocks);

/* Drops the entries between different irreducible blocks, which leaves the spectrum as it is.
 * With `only_infectious`, drops the blocks without new infections too. Returns the blocks left. */
int keep_diagonal_blocks(Linear *linear, bool only_infectious);

bool has_jumps(const Linear *linear);
bool linear_uses(const Model *model, const Linear *linear, unsigned kinds);
bool reads_by_age(const Model *model, const Linear *linear);
StateSet linear_states_used(const Model *model, const Linear *linear);

/* A time short enough that the matrix changes little in it, whatever the units of the states. */
Node shortest_time(Model *model, const Linear *linear);

/* How long the state with the slowest exits keeps its own, or 0 if none has any. */
Node longest_time(Model *model, const Linear *linear);
