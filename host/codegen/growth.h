/* The series of exp(u), where the state u is a logarithm. The chain rule costs a convolution. But
 * exp(u) also grows by the flows themselves, whose series are there already. */
#pragma once

#include "expr/graph.h"

typedef struct {
    NodeList sizes, changes;      /* an exp(u), and its rate of change */
    NodeList seasons, amplitudes; /* a new product of a wave and an exp(u); 0 if the wave is flat */
} Growth;

/* Writes each flow as a rate per head times exp(u), which it then shares with the equation of u.
 * The first `logs` states are logarithms. */
void move_exponentials_out(Graph *graph, NodeList *rates, int logs);

/* Takes the logarithms for which this is no more work, and adds their changes to the roots. All
 * nodes are prepared. */
Growth plan_growth(Graph *graph, const NodeList *rates, int logs, NodeList *roots);
