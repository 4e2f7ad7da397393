/* Identities in t and the states, as conditions on the parameters. They are tested at arbitrary
 * dates and states. */
#pragma once

#include "model/model.h"

Node repeats_with_period(Model *model, Node expression);
Node vanishes(Model *model, Node expression);
Node cancels(Model *model, Node sum, Node size); /* to the rounding of terms of that size */

Node at_arbitrary_states(Model *model, Node expression);

/* These two take expressions without states. */
Node size_at_test_dates(Model *model, Node expression);
Node is_negligible(Model *model, Node mismatch, Node scale);
