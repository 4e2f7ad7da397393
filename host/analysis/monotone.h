/* Whether the stopping rule with a proof applies: see kernels/ending.cl. */
#pragma once

#include "analysis/plan.h"

/* The infected obey linear equations whose coefficients can only fall from period to period,
 * once an aperiodic model has made its last change. */
bool is_monotone(Model *model, const Node *initial);

/* All infections come from states that nothing refills, so that they must come to an end. */
bool depletes(const Model *model);

/* In a monotone model, the expression falls from period to period as fast as the infected do. */
bool follows_infected(Model *model, const Node *initial, Node expression);
