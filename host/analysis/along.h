/* The quantities that follow an expression along one parameter. */
#pragma once

#include "analysis/quantity.h"

bool plan_root(const Call *call, Node *node);
bool plan_maximum(const Call *call, Node *node);
bool plan_minimum(const Call *call, Node *node);
bool plan_argmax(const Call *call, Node *node);
bool plan_argmin(const Call *call, Node *node);
bool plan_mean(const Call *call, Node *node);
bool plan_derivative(const Call *call, Node *node);
bool plan_elasticity(const Call *call, Node *node);
