/* The options of the threshold quantities: which states to linearise, and by which route. */
#pragma once

#include "analysis/renewal.h"

bool read_route(const Call *call, Route *route);

/* The linearisation that the call asks for, in the form that the route needs, and still in the
 * model's states. */
bool read_linear(const Call *call, Tangent *tangent, Route *route);

/* The same for a quantity that has one route, and no meaning with stays. */
bool read_ordinary(const Call *call, Tangent *tangent);
