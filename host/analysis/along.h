/* The quantities that follow an expression along one parameter. */
#pragma once

#include "analysis/quantity.h"

typedef struct {
    int parameter, samples;
    Node from, to;
} Range;

/* The arguments p, lo and hi from this position on. */
bool read_range(const Call *call, int position, Range *range);

/* `here` is the expression at the point's own value of the parameter. */
bool search_range(const Call *call, SearchKind kind, const Range *range, Node here, Node *node);
bool slope_along(const Call *call, int parameter, Node here, Node *node);

bool plan_root(const Call *call, Node *node);
bool plan_maximum(const Call *call, Node *node);
bool plan_minimum(const Call *call, Node *node);
bool plan_argmax(const Call *call, Node *node);
bool plan_argmin(const Call *call, Node *node);
bool plan_mean(const Call *call, Node *node);
bool plan_derivative(const Call *call, Node *node);
bool plan_elasticity(const Call *call, Node *node);
