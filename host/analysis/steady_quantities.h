/* Equilibria, and where they change along a parameter. */
#pragma once

#include "analysis/quantity.h"

bool plan_equilibria(const Call *call, Node *node);
bool plan_equilibrium(const Call *call, Node *node);
bool plan_eigenvalues(const Call *call, Number *elements, int *length);
bool plan_max_re(const Call *call, Node *node);
bool plan_max_im(const Call *call, Node *node);
bool plan_hopf(const Call *call, Node *node);
bool plan_hopf_omega(const Call *call, Node *node);
bool plan_hopf_l1(const Call *call, Node *node);
bool plan_hopf_transversality(const Call *call, Node *node);
bool plan_fold(const Call *call, Node *node);
