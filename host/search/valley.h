/* Closing in on a local minimum, by Brent's mix of parabolas and golden sections. */
#pragma once

#include "search/machine.h"

typedef struct {
    Sample before, lowest, after; /* in the order of the search; the lowest may be an end */
    Sample second, third;         /* the next lowest, for the parabola */
    double step, earlier_step;
    int probes;
} Valley;

Valley valley_new(Sample before, Sample lowest, Sample after);
double valley_trial(Valley *valley);
void valley_feed(Valley *valley, Sample sample); /* of two equal values, the earlier is lower */

double valley_width(const Valley *valley);
double valley_rise(const Valley *valley);       /* to the higher end */
double valley_least_rise(const Valley *valley); /* to the lower end that is not the lowest itself */
double valley_hidden_drop(const Valley *valley); /* how much lower a convex function could go */
bool valley_is_closed(const Valley *valley);     /* rounding leaves no room for another trial */
