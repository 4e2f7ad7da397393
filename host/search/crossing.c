#include "search/crossing.h"

#include <float.h>
#include <math.h>

/* Shares of the first width. A pole shows by its growth between the two, whatever the goal. */
static const double midway = 1e-3, widest_end = 1e-7;

static double width_of(const Crossing *crossing) {
    return fabs(crossing->after.x - crossing->before.x);
}

static double lower_height(const Crossing *crossing) {
    return fmin(fabs(crossing->before.f), fabs(crossing->after.f));
}

static double upper_height(const Crossing *crossing) {
    return fmax(fabs(crossing->before.f), fabs(crossing->after.f));
}

Crossing crossing_new(Sample before, Sample after) {
    Crossing crossing = {before, after, {NAN, NAN}, true, 0, 0, NAN};
    crossing.first_width = width_of(&crossing);
    crossing.first_height = upper_height(&crossing);
    return crossing;
}

/* Of the way from a, the newest end, to b. The parabola counts only where it is monotone. */
static double share_of_way(Sample a, Sample b, Sample c) {
    double xi = (a.x - b.x) / (c.x - b.x), phi = (a.f - b.f) / (c.f - b.f);
    if (!(phi * phi < xi && (1 - phi) * (1 - phi) < 1 - xi))
        return 0.5;
    return a.f / (b.f - a.f) * c.f / (b.f - c.f) +
           (c.x - a.x) / (b.x - a.x) * a.f / (c.f - a.f) * b.f / (c.f - b.f);
}

bool crossing_trial(const Crossing *crossing, double goal, double scale, double *trial) {
    Sample a = crossing->is_newest_before ? crossing->before : crossing->after;
    Sample b = crossing->is_newest_before ? crossing->after : crossing->before;
    double size = fmax(fmax(fabs(a.x), fabs(b.x)), scale);
    double enough =
        fmax(fmin(goal * size, widest_end * crossing->first_width), 4 * DBL_EPSILON * size);
    if (width_of(crossing) <= fmax(enough, DBL_MIN))
        return false;
    double margin = 0.5 * enough / width_of(crossing);
    double share = fmin(fmax(share_of_way(a, b, crossing->dropped), margin), 1 - margin);
    *trial = a.x + share * (b.x - a.x);
    return true;
}

void crossing_feed(Crossing *crossing, Sample sample) {
    crossing->is_newest_before = !crosses_zero(crossing->before.f, sample.f);
    Sample *end = crossing->is_newest_before ? &crossing->before : &crossing->after;
    crossing->dropped = *end;
    *end = sample;
    if (isnan(crossing->midway_height) && width_of(crossing) < midway * crossing->first_width)
        crossing->midway_height = lower_height(crossing);
}

/* At a root the values shrink, and at a jump they settle. */
bool crossing_is_pole(const Crossing *crossing) {
    return upper_height(crossing) >= crossing->first_height &&
           lower_height(crossing) > 1.5 * crossing->midway_height;
}

double crossing_place(const Crossing *crossing) {
    Sample a = crossing->before, b = crossing->after;
    return b.x + (a.x - b.x) * (b.f / (b.f - a.f));
}
