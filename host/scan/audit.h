/* Solves a sample of the points again, by a tighter route, and compares. */
#pragma once

#include "scan/engine.h"

typedef struct {
    Engine *engine;
    size_t *points, count, kept; /* the sample, and how much of it has been seen */
    ResultColumn *results;
} Auditor;

Auditor auditor_new(Engine *engine);

/* Keeps the sampled results of the engine's tile. Tiles are consecutive, and come in order. */
void auditor_keep(Auditor *auditor);

/* Leaves the tighter results of the sample in the engine. Warns if they are off the tolerance. */
bool auditor_finish(Auditor *auditor, Audit *audit);

/* Puts the first results back, without those that the audit changed by more than `limit`. */
void auditor_restore(const Auditor *auditor, double limit);
