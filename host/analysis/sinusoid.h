/* The fast Fourier route of kernels/sinusoid.cl. */
#pragma once

#include "analysis/renewal.h"

/* Returns whether the irreducible system has the structure for it. */
bool sinusoid_solve(Plan *plan, const Tangent *tangent, Unknown unknown, Solve *solve);

/* R of an ordinary irreducible system, at the points where this route beats the monodromy matrix,
 * and a status at the others. NO_NODE if the system lacks the structure. */
Node sinusoid_shortcut(Plan *plan, const Tangent *tangent, const char *name);
