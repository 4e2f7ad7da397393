/* The derivative at `from`, or the admission that it cannot be had. */
#include "search/slope.h"

#include <math.h>

static const double first_share = 0.3;

typedef struct {
    Search search;
    Slope slope;
    double unit; /* what the first step is a share of */
} Derivative;

static void start_steps(Derivative *derivative, Sample centre, double unit) {
    derivative->unit = unit;
    derivative->slope =
        slope_new(centre, first_share * unit, derivative->search.demands->is_single);
    derivative->search.trial = slope_trial(&derivative->slope);
}

/* A small value may be small for its kind, or just happen to lie near zero. So where steps in
 * proportion to it show nothing, steps in proportion to 1 get their turn. */
static void conclude(Derivative *derivative) {
    Search *search = &derivative->search;
    const Slope *slope = &derivative->slope;
    SlopeEstimate best = slope->best;
    double scale = search->demands->is_nested ? best.nearby : 0;
    bool is_flat = slope_is_flat(slope);
    double accuracy = search->demands->is_single ? search->demands->accuracy : DERIVATIVE_ACCURACY;
    if (!is_flat && best.error <= accuracy * fmax(fabs(best.slope), scale))
        search_succeed(search, best.slope, scale);
    else if (derivative->unit < first_share)
        start_steps(derivative, slope->centre, 1);
    else if (is_flat)
        search_succeed(search, 0, 0);
    else
        search_fail(search, STATUS_ILL_CONDITIONED);
}

static void feed(Search *search, Sample sample, Status status) {
    Derivative *derivative = (Derivative *)search;
    if (search->trials == 1 && status != STATUS_OK)
        search_inherit(search, status);
    else if (search->trials == 1)
        start_steps(derivative, sample, isnormal(sample.x) ? fabs(sample.x) : 1);
    else if (slope_feed(&derivative->slope, sample.f))
        search->trial = slope_trial(&derivative->slope);
    else
        conclude(derivative);
}

const Machine derivative_machine = {sizeof(Derivative), feed};
