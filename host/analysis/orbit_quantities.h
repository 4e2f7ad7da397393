/* Periodic orbits and attractors. */
#pragma once

#include "analysis/quantity.h"
#include "analysis/tangent.h"

bool plan_orbit_at(const Call *call, Node *node);
bool plan_orbit_min(const Call *call, Node *node);
bool plan_orbit_max(const Call *call, Node *node);
bool plan_orbit_mean(const Call *call, Node *node);
bool plan_orbit_period(const Call *call, Node *node);
bool plan_orbit_multiplier(const Call *call, Node *node);
bool plan_orbit_multipliers(const Call *call, Number *elements, int *length);
bool plan_attractor_period(const Call *call, Node *node);
bool plan_lyapunov(const Call *call, Node *node);
bool plan_lyapunov_error(const Call *call, Node *node);
bool plan_strobe(const Call *call, NodeList *elements);

/* Like place_at_free_state(), but on the orbit or equilibrium of all that is not `invader`. */
bool place_at_resident(const Call *call, Tangent *tangent, StateSet invader);
