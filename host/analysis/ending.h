/* When a run of the full model may stop: the generated part of kernels/ending.cl, and its guards.
 */
#pragma once

#include "analysis/motion.h"
#include "analysis/outbreak.h"

/* Why the measure needs a last date; or null. */
const char *why_endless(Model *model, const Node *initial, const Measure *measure);

/* The entries of the linearisation. For a large model, the sums of its rows serve in their place.
 */
NodeList infection_slopes(const Motion *motion);

/* `felt` holds what the run measures, and the slopes. */
void add_ending(Program *program, const Motion *motion, const Outbreak *outbreak,
                const NodeList *felt);

void add_date_guards(const Motion *motion, const Outbreak *outbreak, const NodeList *slopes,
                     GuardList *guards);
