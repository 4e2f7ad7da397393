/* The distribution of an output over draws, found exactly and in bounded memory. */
#pragma once

#include "store/reader.h"

/* The quantiles are at 2.5, 25, 50, 75 and 97.5%. */
enum { QUANTILES = 5, MOST_SPREAD_LEVELS = 8 };

typedef struct {
    size_t count; /* of the points that have a value; the rest is of those */
    double mean, deviation;
    double quantiles[QUANTILES];
    int level_count; /* the threshold and the scan's contours */
    double levels[MOST_SPREAD_LEVELS];
    size_t above[MOST_SPREAD_LEVELS];
} Spread;

/* Whether every point is a draw from the factors' distribution, and the output is real. */
bool has_spread(const Layout *layout, const Output *output);

bool spread_read(Reader *reader, int output, int element, Spread *spread, Error *error);
