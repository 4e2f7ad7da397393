/* Solves a sample of the points again, by a tighter route, and compares. */
#pragma once

#include "scan/engine.h"

typedef struct {
    size_t *points, count; /* the sample, by the points' numbers within the job's share */
    bool *is_kept;
    ResultColumn *results;
} Auditor;

Auditor auditor_new(Arena *arena, const Job *job);

/* Keeps the sampled results of the engine's tile, which is consecutive from `first`. Threads may do
 * so at once. */
void auditor_keep(Auditor *auditor, const Engine *engine, size_t first);

/* Computes first what was not kept, as after a resume or from other ranks. Leaves the tighter
 * results of the sample in the engine. Warns if they are off the tolerance. */
bool auditor_finish(Auditor *auditor, Engine *engine, Audit *audit);

/* For a study, after that: see Audit. A vector gets the least of its elements'. */
const double *audit_noises(Engine *engine, Arena *arena);

/* Puts the first results back, without those that the audit changed by more than `limit`. */
void auditor_restore(const Auditor *auditor, Engine *engine, double limit);
