/* Results of a solve that ignores some axes, kept so that those axes cost no further solves. */
#pragma once

#include "scan/job.h"
#include "scan/results.h"

typedef struct Memo Memo;

/* How many solves it takes if only the `used` axes or factors matter. */
size_t distinct_points(const Job *job, const bool *used);

/* Null if that is one for every point. `used` must outlive the memo. */
Memo *memo_new(Arena *arena, const Job *job, const bool *used, int results, size_t capacity);

/* `todo` holds places in the tile, and `points` the grid point of each place. Fills in the results
 * that are known, and leaves in `todo` one place for each that is not. */
void memo_recall(Memo *memo, const size_t *points, uint32_t *todo, size_t *count,
                 const ResultColumn *results);

/* After those are solved: keeps them, and copies them to the places that were waiting. */
void memo_learn(Memo *memo, const uint32_t *todo, size_t count, const ResultColumn *results);
