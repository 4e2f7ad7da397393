/* Closing in on a change of sign, by Chandrupatla's mix of inverse parabolas and bisection. */
#pragma once

#include "search/machine.h"

typedef struct {
    Sample before, after; /* in the order of the search; only `after` may be an exact zero */
    Sample dropped;       /* the end that the newest sample replaced */
    bool is_newest_before;
    double first_width, first_height;
    double midway_height; /* of the lower end, once the bracket was much narrower; else NaN */
} Crossing;

static inline bool crosses_zero(double before, double after) {
    return (before > 0 && after <= 0) || (before < 0 && after >= 0);
}

Crossing crossing_new(Sample before, Sample after);

/* Sets the next trial, unless the place is known to `goal` times its size, or times `scale`. */
bool crossing_trial(const Crossing *crossing, double goal, double scale, double *trial);
void crossing_feed(Crossing *crossing, Sample sample);

bool crossing_is_pole(const Crossing *crossing);
double crossing_place(const Crossing *crossing);
