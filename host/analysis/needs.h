/* Which solves of a plan an expression needs, and what those depend on. */
#pragma once

#include "analysis/plan.h"

/* A bit for each OP_AXIS leaf. The trials have the highest, and the factors of a large study share
 * the one below, so that a solve may seem to depend on more of them than it does. */
typedef uint64_t AxisSet;

static inline AxisSet axis_bit(int axis) {
    enum { SHARED = 63 - MOST_NESTED };
    return (AxisSet)1 << (axis >= FIRST_TRIAL ? axis - FIRST_TRIAL + SHARED + 1
                          : axis < SHARED     ? axis
                                              : SHARED);
}

#define TRIAL_AXES (~(axis_bit(FIRST_TRIAL) - 1))

/* Sets needed[s] for each solve that has a result in the node. */
void mark_solves(const Plan *plan, Node node, bool *needed);

/* The same for the inputs and guards of a solve. */
void mark_sources(const Plan *plan, const Solve *solve, bool *needed);

/* Which solves the nodes need, directly or not. Free it with free(). */
bool *solves_below(const Plan *plan, const Node *nodes, int count);

/* The axes in a node, and those `behind` each solve whose results it uses. */
AxisSet axes_of(const Plan *plan, Node node, const AxisSet *behind);

/* By solve, the axes that can change its results or their statuses. Free it with free(). */
AxisSet *axes_felt(const Plan *plan);

/* Drops the solves that the nodes do not need. No outbreak may be unfinished. */
void drop_unneeded(Plan *plan, const Node *nodes, int count);
