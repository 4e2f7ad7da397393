/* The slope at a point, by extrapolating (f(x + h) - f(x))/h to h = 0. The steps shrink and
 * alternate in sign, so a kink spoils the fit, and where one side fails the other serves alone. */
#pragma once

#include "search/machine.h"

enum { SLOPE_WINDOW = 8, SLOPE_WITNESSES = 3 };

typedef struct {
    double slope, error;
    double curvature; /* the second derivative, less accurately */
    double nearby;    /* the largest quotient that went into it */
    double step;      /* the shortest */
} SlopeEstimate;

typedef struct {
    Sample centre;
    double step;
    bool is_single;
    int trials, count, zeros;
    double last_change;             /* the latest difference that was not zero */
    Sample quotients[SLOPE_WINDOW]; /* by step, newest first */
    /* Entry k is the value and slope at h = 0 of the polynomial through the newest k + 1. */
    double values[SLOPE_WINDOW], slopes[SLOPE_WINDOW];
    SlopeEstimate pending[SLOPE_WITNESSES]; /* not yet confirmed, oldest first */
    SlopeEstimate best;
} Slope;

Slope slope_new(Sample centre, double first_step, bool is_single);

static inline double slope_trial(const Slope *slope) {
    return slope->centre.x + slope->step;
}

/* Takes NaN for a failed trial. Returns whether another could improve `best`. */
bool slope_feed(Slope *slope, double f);

/* The function is exactly constant nearby, and not merely changing by less than its rounding. */
bool slope_is_flat(const Slope *slope);
