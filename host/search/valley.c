#include "search/valley.h"

#include <float.h>
#include <math.h>

static const double golden = 0.3819660112501051;

/* As shares of the width: a shorter step would compare noise; an end is closed in on faster. */
static const double least_step = 1e-2, step_from_end = 0.1;

Valley valley_new(Sample before, Sample lowest, Sample after) {
    double width = after.x - before.x;
    return (Valley){before,
                    lowest,
                    after,
                    before.f < after.f ? before : after,
                    before.f < after.f ? after : before,
                    width,
                    width,
                    0};
}

static double step_to_vertex(const Valley *valley) {
    Sample a = valley->lowest, b = valley->second, c = valley->third;
    double r = (a.x - b.x) * (a.f - c.f), q = (a.x - c.x) * (a.f - b.f);
    return ((a.x - c.x) * q - (a.x - b.x) * r) / (2 * (r - q));
}

double valley_trial(Valley *valley) {
    double x = valley->lowest.x, back = valley->before.x - x, ahead = valley->after.x - x;
    double longer = fabs(back) > fabs(ahead) ? back : ahead;
    if (back == 0 || ahead == 0)
        return x + step_from_end * longer;
    double least = fmax(least_step * valley_width(valley), DBL_EPSILON * fabs(x));
    double step = step_to_vertex(valley);
    if (fabs(step) < least)
        step = copysign(least, longer);
    bool is_trusted = step > fmin(back, ahead) + least && step < fmax(back, ahead) - least &&
                      fabs(step) < 0.5 * fabs(valley->earlier_step);
    valley->earlier_step = is_trusted ? valley->step : longer;
    valley->step = is_trusted ? step : golden * longer;
    return x + valley->step;
}

void valley_feed(Valley *valley, Sample sample) {
    bool is_before = (sample.x < valley->lowest.x) == (valley->before.x < valley->after.x);
    valley->probes++;
    if (sample.f < valley->lowest.f || (sample.f == valley->lowest.f && is_before)) {
        *(is_before ? &valley->after : &valley->before) = valley->lowest;
        valley->third = valley->second;
        valley->second = valley->lowest;
        valley->lowest = sample;
        return;
    }
    *(is_before ? &valley->before : &valley->after) = sample;
    if (sample.f <= valley->second.f) {
        valley->third = valley->second;
        valley->second = sample;
    } else if (sample.f <= valley->third.f) {
        valley->third = sample;
    }
}

double valley_width(const Valley *valley) {
    return fabs(valley->after.x - valley->before.x);
}

double valley_rise(const Valley *valley) {
    return fmax(valley->before.f, valley->after.f) - valley->lowest.f;
}

static bool is_at_end(const Valley *valley) {
    return valley->lowest.x == valley->before.x || valley->lowest.x == valley->after.x;
}

double valley_least_rise(const Valley *valley) {
    return is_at_end(valley) ? valley_rise(valley)
                             : fmin(valley->before.f, valley->after.f) - valley->lowest.f;
}

double valley_hidden_drop(const Valley *valley) {
    if (is_at_end(valley))
        return valley_rise(valley);
    double ratio = (valley->after.x - valley->lowest.x) / (valley->lowest.x - valley->before.x);
    return fmax((valley->before.f - valley->lowest.f) * ratio,
                (valley->after.f - valley->lowest.f) / ratio);
}

bool valley_is_closed(const Valley *valley) {
    enum { MOST_PROBES = 200 }; /* near zero, rounding sets no limit */
    return valley_width(valley) <= 16 * DBL_EPSILON * fabs(valley->lowest.x) ||
           valley->probes >= MOST_PROBES;
}
