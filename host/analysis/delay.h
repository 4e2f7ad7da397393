/* The generated part of kernels/history.cl and kernels/delay.cl. */
#pragma once

#include "analysis/motion.h"

void add_delay_steps(Program *program, const Motion *motion, const NodeList *sums,
                     const NodeList *watched);
