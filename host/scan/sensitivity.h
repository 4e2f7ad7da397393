/* The indices of a study, from its stored values. Reading those back makes the indices the same
 * however the points were shared out. */
#pragma once

#include "scan/job.h"
#include "store/writer.h"

typedef struct {
    bool (*get)(void *store, int output, size_t first, size_t count, const OutputBlock *block,
                Error *error);
    void *store;
    const double *noises; /* as in an Audit */
} Values;

bool estimate_indices(const Job *job, Values values, int output, int element, Arena *arena,
                      Indices *indices, Error *error);

bool store_indices(const Job *job, Writer *writer, const double *noises,
                   Error *error); /* of all outputs */
