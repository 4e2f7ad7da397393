/* R0 and the growth rate from the next-generation operator, which needs no monodromy matrix. */
#pragma once

#include "analysis/quantity.h"
#include "analysis/stays.h"
#include "analysis/tangent.h"

typedef enum { ROUTE_FLOQUET, ROUTE_FOURIER, ROUTE_QUADRATURE, ROUTE_FASTEST } Route;
typedef enum { FIND_R, FIND_AVERAGED, FIND_GROWTH } Unknown;

/* The tangent is from linearise_renewal(), and placed at the disease-free state. */
bool plan_renewal(const Call *call, const Tangent *tangent, Route route, Unknown unknown,
                  Node *node);

/* add_stays() for the rows of a system, with branch_row[]. */
Stays add_row_stays(Program *program, Model *model, const Linear *linear);
