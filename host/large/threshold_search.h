/* The search at one point for R, or for the growth rate. g is the logarithm of the radius of the
 * monodromy matrix when new infections are multiplied by exp(-y). It is convex and falls, and R is
 * exp(y) at its root. Every trial comes with bounds on g, and only those can end the search. */
#pragma once

#include "large/pass.h"

typedef struct {
    double y, g;
    double low, high;
} Trial;

typedef struct {
    Pass pass;
    bool finds_root;
    double goal, tolerance;
    double pace; /* a typical rate of loss */
    double guess, y;
    double slope, least_slope; /* of -g: as it seems, and for sure */
    double below, above;       /* the root lies between */
    LIST(Trial) trials;
    int dense_trials;
    bool is_nudged, is_done;
    Status status;
    double value, scale;
} ThresholdSearch;

/* `losses` and `gains` are the mean rates per head with one case in each state. */
void threshold_guess(ThresholdSearch *search, double losses, double gains);
void threshold_begin(ThresholdSearch *search); /* once its pass has an end */

/* Sets the pass for a trial at search->y. */
void threshold_aim(ThresholdSearch *search);

/* How far apart the bounds on g may be in the end. */
double threshold_allowance(const ThresholdSearch *search);

/* Takes the outcome of that trial. It may end the search; otherwise it proposes the next y. */
void threshold_learn(ThresholdSearch *search, Arena *arena, Trial trial);

void threshold_fail(ThresholdSearch *search, Status status);
