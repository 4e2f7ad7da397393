/* The quantities that come from running the full model. */
#pragma once

#include "analysis/quantity.h"

bool plan_final_size(const Call *call, Node *node);
bool plan_final(const Call *call, Node *node);
bool plan_peak(const Call *call, Node *node);
bool plan_peak_time(const Call *call, Node *node);
bool plan_trough(const Call *call, Node *node);
bool plan_waves(const Call *call, Node *node);
bool plan_at(const Call *call, Node *node);
bool plan_integral(const Call *call, Node *node);
