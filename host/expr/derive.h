/* Exact derivatives. */
#pragma once

#include "expr/graph.h"

/* f'(a) for the node f(a), a smooth function of one argument. */
Node function_slope(Graph *graph, Node node);

/* The partial derivative by a leaf. At a kink it is that of one side, and a jump adds nothing. */
Node derive(Graph *graph, Node root, Node variable);

/* Replaces each root by its slope where state i changes at the rate direction[i]. */
void derive_along(Graph *graph, Node *roots, int count, const Node *direction);

/* The slopes of the sum of factors[k]*roots[k] by each state that the roots use, with the factors
 * held fixed. It costs as much as one derivative. */
void gradient(Graph *graph, const Node *roots, const Node *factors, int count, Node *slopes);
