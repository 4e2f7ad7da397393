/* A switch is smooth while its mode, a discrete node, keeps its value. */
#pragma once

#include "expr/graph.h"

/* Of abs, min, max and mod. */
Node switch_mode(Graph *graph, const Term *term);
Node in_mode(Graph *graph, const Term *term, Node mode);

/* The comparisons, floors and pieces of tables that depend on t or a state. */
NodeList modes_below(Graph *graph, const Node *roots, int count);
