/* A family is a name under `states`, with all its groups. Its sets and links have a bit for each
 * family, so they serve an oversize model too. Without groups, the families are the states. */
#pragma once

#include "model/structure.h"

StateSet family_bit(const Model *model, int state); /* 0 for OUTSIDE and for a reading */
StateSet infected_families(const Model *model);
StateSet occupied_families(const Model *model); /* at the start */
const char *family_names(Model *model, StateSet families);

/* The state that a flow takes individuals from, as far as `equations` show it; or OUTSIDE. */
int source_of(Model *model, const Flow *flow);

Links family_movements(Model *model); /* of individuals */
