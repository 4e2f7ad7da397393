/* Exact derivatives. */
#pragma once

#include "expr/graph.h"

/* f'(a) for the node f(a), a smooth function of one argument. */
Node function_slope(Graph *graph, Node node);

/* The partial derivative by a leaf. Switches count as constant between their jumps. */
Node derive(Graph *graph, Node root, Node variable);
