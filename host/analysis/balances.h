/* The generated part of kernels/balance.cl, census.cl and focus.cl. The rates are by place in the
 * reduction. */
#pragma once

#include "codegen/program.h"
#include "model/reduction.h"

void add_balances(Program *program, const Model *model, const Reduction *reduction,
                  const NodeList *rates);

/* Emits forms(): the second and third derivatives of the free states' rates, along three vectors
 * that follow the states in x. */
void add_forms(Program *program, const Reduction *reduction, const NodeList *rates);
