#include "search/slope.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { MOST_TRIALS = 56, LEAST_DEGREE = 2, PATIENCE = 3, FLAT_RUN = 6 };

/* No simple fraction, so that the steps cannot all be whole periods. */
static const double shrinking = -0.6180339887498949;

/* The least of many error estimates is too small by luck. */
static const double safety = 16;

static const double excellent = 1e-10, good = 1e-8;

Slope slope_new(Sample centre, double first_step) {
    return (Slope){.centre = centre, .step = first_step, .best = {.slope = NAN, .error = INFINITY}};
}

static double rounding_of(const Slope *slope, double step) {
    return DBL_EPSILON * fabs(slope->centre.f / step);
}

/* One more row of Neville's scheme. Returns its best entry, judged by three neighbours. */
static SlopeEstimate extrapolate(Slope *slope, Sample quotient) {
    Slope old = *slope;
    memcpy(slope->quotients + 1, old.quotients, (SLOPE_WINDOW - 1) * sizeof(Sample));
    slope->quotients[0] = quotient;
    slope->values[0] = quotient.f;
    slope->count++;
    SlopeEstimate best = {.slope = NAN, .error = INFINITY};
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

/* The rows after the best one show how noisy the values are, and so whether it was only lucky. */
static void compare(Slope *slope, SlopeEstimate row) {
    SlopeEstimate *best = &slope->best;
    if (row.error < best->error) {
        *best = row;
        slope->since_best = 0;
    } else if (isfinite(row.error) && slope->since_best++ < PATIENCE) {
        best->error = fmax(best->error, row.error * fabs(row.step / best->step));
    }
}

bool slope_feed(Slope *slope, double f) {
    double h = slope_trial(slope) - slope->centre.x, change = f - slope->centre.f;
    if (!isnan(f)) {
        slope->zeros = change == 0 ? slope->zeros + 1 : 0;
        slope->last_change = change == 0 ? slope->last_change : change;
        compare(slope, extrapolate(slope, (Sample){h, change / h}));
    }
    slope->step *= shrinking;
    double error = slope->best.error, size = fabs(slope->best.slope);
    if (++slope->trials == MOST_TRIALS || slope->zeros >= FLAT_RUN ||
        fabs(slope->step) <= 64 * DBL_EPSILON * fabs(slope->centre.x))
        return false;
    if (slope->zeros > 0)
        return true;
    return !(error <= excellent * size || (error <= good * size && slope->since_best >= PATIENCE) ||
             (rounding_of(slope, h) > error && slope->since_best >= PATIENCE));
}

bool slope_is_flat(const Slope *slope) {
    return slope->zeros >= FLAT_RUN &&
           (slope->last_change == 0 || fabs(slope->last_change) > 1e-12 * fabs(slope->centre.f));
}
