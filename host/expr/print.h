/* Expressions back to text, for people. */
#pragma once

#include "base/text.h"
#include "expr/graph.h"

/* Gives the name to print for a node, or null to spell the node out. It must name the leaves that
 * carry an index. */
typedef const char *(*Namer)(Node node, const void *context);

void print_expression(Text *out, const Graph *graph, Node root, Namer namer, const void *context);
