/* Exact derivatives. */
#pragma once

#include "expr/graph.h"

/* f'(a) for the node f(a), a smooth function of one argument. */
Node function_slope(Graph *graph, Node node);

/* The partial derivative by a leaf. At a kink it is that of one side, and a jump adds nothing. */
Node derive(Graph *graph, Node root, Node variable);
