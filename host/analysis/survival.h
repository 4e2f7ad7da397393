/* The chances that a few cases start an outbreak. */
#pragma once

#include "analysis/quantity.h"

bool plan_survival(const Call *call, Node *node);
bool plan_log_survival(const Call *call, Node *node);
bool plan_extinction(const Call *call, Node *node);
