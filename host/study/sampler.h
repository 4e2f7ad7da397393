/* The factors at any point of a design, from its index and the seed alone. */
#pragma once

#include "store/design.h"
#include "study/law.h"
#include "study/sequence.h"

enum { MOST_REPLICATES = 16 };

/* Sample s belongs to replicate s % this, and intervals come from how the replicates differ. Each
 * of Sobol's is a sequence of its own, and fewer, longer ones are more accurate. */
static inline size_t replicate_count(const Design *design) {
    return design->kind == DESIGN_SOBOL ? MOST_REPLICATES / 2 : MOST_REPLICATES;
}

/* A design, with where its values come from. */
typedef struct {
    Design design;
    Law *laws;        /* of a study, by factor */
    double **columns; /* of a list of points, by factor */
    const char *file; /* that they were read from */
} Sampling;

typedef struct {
    const Sampling *sampling;
    const Sequence *sequence; /* of a Sobol study */
} Sampler;

Sampler sampler_new(Arena *arena, const Sampling *sampling);

/* Sets columns[factor][i] for points[i]. Consecutive points are cheapest. */
void sampler_fill(const Sampler *sampler, const size_t *points, size_t count,
                  double *const *columns);

/* The same for one point of a study, as shares of each factor's distribution. */
void sampler_shares(const Sampler *sampler, size_t point, double *shares);

/* A point that agrees with this one in all the `used` factors, and stands for all that do. */
size_t sampler_twin(const Sampler *sampler, const bool *used, size_t point);
size_t sampler_distinct(const Sampler *sampler, const bool *used); /* points that are their own */

/* Each factor of a sample takes one of two shares. A Latin hypercube has only the first. */
typedef struct {
    double shares[2][MOST_STUDIED];
    int turns[MOST_STUDIED]; /* Morris: the step that changes each factor, from 1 */
} Sample;

void sampler_draw(const Sampler *sampler, size_t index, Sample *sample);

size_t sampler_stratum(const Sampler *sampler, size_t index, int factor); /* of a Latin hypercube */
