/* The fast Fourier route of kernels/sinusoid.cl. */
#pragma once

#include "analysis/renewal.h"

/* Returns whether the irreducible system has the structure for it. */
bool sinusoid_solve(Plan *plan, const Tangent *tangent, Unknown unknown, Solve *solve);
