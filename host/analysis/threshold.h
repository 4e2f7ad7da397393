/* The quantities of the linearisation at the disease-free state. */
#pragma once

#include "analysis/quantity.h"
#include "analysis/tangent.h"

/* All multipliers of a tangent that is placed, and has its period. */
void plan_spectrum(const Call *call, Tangent *tangent, Number *elements);

bool plan_r0(const Call *call, Node *node);
bool plan_r0_averaged(const Call *call, Node *node);
bool plan_type_r(const Call *call, Node *node);
bool plan_growth_rate(const Call *call, Node *node);
bool plan_floquet_multiplier(const Call *call, Node *node);
bool plan_multipliers(const Call *call, Number *elements, int *length);
bool plan_reproductive_value(const Call *call, Node *node);
bool plan_sensitivity(const Call *call, Node *node);
