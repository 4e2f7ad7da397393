/* The stored values of one element of an output, a sample at a time. */
#pragma once

#include "store/layout.h"
#include "study/sampler.h"

typedef struct {
    const Sampler *sampler;
    const Output *output;
    int element;
    double noise, least_noise; /* relative and absolute; values that differ by less are equal */
    bool (*read)(void *store, size_t first, size_t count, const OutputBlock *block, Error *error);
    void *store;
} Draws;

/* The points of one sample. A failed one is NaN. */
typedef struct {
    size_t index;
    const double *values;
    bool is_whole;
} Drawn;

typedef void Visitor(void *context, const Drawn *drawn);

/* Visits samples [first, end) in order. */
bool draws_visit(const Draws *draws, size_t first, size_t end, Visitor *visit, void *context,
                 Error *error);

static inline const Design *design_of(const Draws *draws) {
    return &draws->sampler->sampling->design;
}
