/* Which states feed or affect which. */
#pragma once

#include "model/model.h"

/* A directed graph on the states. */
typedef struct {
    StateSet next[MAX_STATES];
} Links;

StateSet reachable(const Links *links, StateSet from); /* `from` included */
Links reversed(const Links *links);
StateSet circle_of(const Links *links, int state); /* those it reaches and that reach it */

int state_count(StateSet set);
int first_state(StateSet set);                       /* of a set that is not empty */
const char *state_names(Model *model, StateSet set); /* "S, V" */

/* A table by state, for substitute(), that holds NO_NODE throughout. */
Node *no_state_values(Model *model);

/* These serve an oversize model too. */
bool *infected_marks(Model *model); /* by state */
int mark_count(const Model *model, const bool *marks);
Node without_infection(Model *model, Node node);
void all_without_infection(Model *model, Node *nodes, int count);
Node *changes_without_infection(Model *model); /* state_change(), by state */

/* By state: whether it is uninfected, and the roots use it, directly or through those `changes`. */
bool *mark_influences(Model *model, const Node *changes, const Node *roots, int count);

/* Replaces each root by its slope at zero infection, where state i changes by direction[i].
 * Switches take the side that rare infection is on; `tilt`, from -1 to 1, makes its states unequal.
 */
void slopes_along(Model *model, Node *roots, int count, const Node *direction, double tilt);
bool has_infected_switch(Model *model, const NodeList *nodes);

Node sum_of_states(Model *model, StateSet set);
StateSet states_in(const Model *model, Node node);
Node without_states(Model *model, Node node, StateSet zeroed);

/* The slope by one of the zeroed states, where they are all just above 0: a switch takes the side
 * that rare infection is on. That `leader` outweighs the others, unless it is OUTSIDE, and has
 * `sign`. */
Node slope_near_zero(Model *model, Node expression, int state, StateSet zeroed, int leader,
                     int sign);

static inline Node slope_at_zero(Model *model, Node expression, int state, StateSet zeroed) {
    return slope_near_zero(model, expression, state, zeroed, OUTSIDE, 1);
}

/* `set` with every state that its equations use, directly or not, while `zeroed` are held at 0. */
StateSet with_influences(Model *model, StateSet set, StateSet zeroed);

/* Where individuals move. Under `equations`, as far as the terms show it. */
Links transfer_links(Model *model);

/* From each infected state to those it makes grow while infection is rare. */
Links infection_links(Model *model);

bool has_new_infections(const Model *model);
