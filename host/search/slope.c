#include "search/slope.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { MOST_TRIALS = 56, LEAST_DEGREE = 2, FLAT_RUN = 6 };

/* No simple fraction, so that the steps cannot all be whole periods. */
static const double shrinking = -0.6180339887498949;

/* The least of many error estimates is too small by luck. */
static const double safety = 6;

static const double excellent = 1e-10, good = 1e-8;

static const SlopeEstimate no_estimate = {.slope = NAN, .error = INFINITY, .step = 1};

Slope slope_new(Sample centre, double first_step, bool is_single) {
    Slope slope = {
        .centre = centre, .step = first_step, .is_single = is_single, .best = no_estimate};
    for (int i = 0; i < SLOPE_WITNESSES; i++)
        slope.pending[i] = no_estimate;
    return slope;
}

static double epsilon_of(const Slope *slope) {
    return slope->is_single ? FLT_EPSILON : DBL_EPSILON;
}

static double rounding_of(const Slope *slope, double step) {
    return epsilon_of(slope) * fabs(slope->centre.f / step);
}

/* One more row of Neville's scheme. Returns its best entry, judged by three neighbours. */
static SlopeEstimate extrapolate(Slope *slope, Sample quotient) {
    Slope old = *slope;
    memcpy(slope->quotients + 1, old.quotients, (SLOPE_WINDOW - 1) * sizeof(Sample));
    slope->quotients[0] = quotient;
    slope->values[0] = quotient.f;
    slope->count++;
    SlopeEstimate best = no_estimate;
    double h = quotient.x, nearby = fabs(quotient.f), *values = slope->values;
    for (int k = 1; k < slope->count && k < SLOPE_WINDOW; k++) {
        double far = slope->quotients[k].x, gap = values[k - 1] - old.values[k - 1];
        values[k] = values[k - 1] + gap * h / (far - h);
        slope->slopes[k] = (far * slope->slopes[k - 1] - h * old.slopes[k - 1] - gap) / (far - h);
        nearby = fmax(nearby, fabs(slope->quotients[k].f));
        if (k < LEAST_DEGREE || k >= old.count)
            continue;
        double change = fmax(fabs(values[k] - old.values[k]), fabs(values[k] - old.values[k - 1]));
        double error =
            safety * (fmax(change, fabs(values[k] - values[k - 1])) + rounding_of(slope, h));
        if (error < best.error)
            best = (SlopeEstimate){values[k], error, 2 * slope->slopes[k], nearby, h};
    }
    return best;
}

/* The rows after an estimate show how noisy the values are, and so whether it was only lucky. One
 * that is far better than needed does not wait for them. Returns whether that is the case, or the
 * best is good and no longer improves. */
static bool confirm(Slope *slope, SlopeEstimate row) {
    SlopeEstimate *pending = slope->pending;
    for (int i = 0; i < SLOPE_WITNESSES; i++)
        pending[i].error = fmax(pending[i].error, row.error * fabs(row.step / pending[i].step));
    bool is_excellent = row.error <= excellent * fabs(row.slope);
    SlopeEstimate confirmed = is_excellent ? row : pending[0];
    memmove(pending, pending + 1, (SLOPE_WITNESSES - 1) * sizeof *pending);
    pending[SLOPE_WITNESSES - 1] = row;
    bool improves = confirmed.error < slope->best.error;
    if (improves)
        slope->best = confirmed;
    return is_excellent || (!improves && slope->best.error <= good * fabs(slope->best.slope));
}

bool slope_feed(Slope *slope, double f) {
    double h = slope_trial(slope) - slope->centre.x, change = f - slope->centre.f;
    bool is_settled = false;
    if (!isnan(f)) {
        slope->zeros = change == 0 ? slope->zeros + 1 : 0;
        slope->last_change = change == 0 ? slope->last_change : change;
        is_settled = confirm(slope, extrapolate(slope, (Sample){h, change / h}));
    }
    slope->step *= shrinking;
    if (++slope->trials == MOST_TRIALS || slope->zeros >= FLAT_RUN ||
        fabs(slope->step) <= 64 * epsilon_of(slope) * fabs(slope->centre.x))
        return false;
    return slope->zeros > 0 || !(is_settled || rounding_of(slope, h) > slope->best.error);
}

bool slope_is_flat(const Slope *slope) {
    return slope->zeros >= FLAT_RUN && !slope->is_single &&
           (slope->last_change == 0 || fabs(slope->last_change) > 1e-12 * fabs(slope->centre.f));
}
