/* A method of study, as sums over samples and the indices that follow from those. */
#pragma once

#include "store/indices.h"
#include "study/draws.h"

/* What a first pass found, over the samples that have no failed point. */
typedef struct {
    size_t used;
    double mean, low, high;
} Survey;

typedef struct {
    const Draws *draws;
    const Design *design;
    Arena *arena;
    Survey survey;
    void *own; /* of the estimator */
} Estimation;

/* Within -1 to 1, so that squares neither overflow nor cancel. */
static inline double standard_value(const Survey *survey, double value) {
    return (value - survey->mean) / (survey->high - survey->low);
}

typedef struct {
    size_t (*sum_count)(const Design *design);
    bool (*prepare)(Estimation *estimation, Error *error);
    void (*add)(const Estimation *estimation, const Drawn *drawn, double *sums);
    /* Fills indices[kind] from the sums of `count` samples, with NaN where they do not exist. */
    void (*solve)(const Estimation *estimation, const double *sums, double count,
                  double *const *indices);
} Estimator;

extern const Estimator sobol_estimator, morris_estimator, prcc_estimator;
