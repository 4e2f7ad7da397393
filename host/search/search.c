#include "search/machine.h"

#include <math.h>

/* Far more than any search of a piecewise smooth function takes. */
enum { SPARE_TRIALS = 6000, TRIALS_PER_SAMPLE = 40 };

/* A range whose ends differ by more than this factor is sampled by ratios as well. */
static const double wide_ratio = 4;

static const Machine *machine_of(SearchKind kind) {
    switch (kind) {
    case SEARCH_ROOT:
        return &root_machine;
    case SEARCH_MEAN:
        return &mean_machine;
    case SEARCH_DERIVATIVE:
        return &derivative_machine;
    case SEARCH_HOPF:
    case SEARCH_FOLD:
        return &change_machine;
    default:
        return &extremum_machine;
    }
}

size_t search_size(SearchKind kind) {
    return machine_of(kind)->size;
}

void search_begin(Search *search, const Demands *demands, double from, double to) {
    *search = (Search){.demands = demands, .from = from, .to = to, .trial = from};
    if (!isfinite(to - from))
        search_fail(search, STATUS_INVALID);
}

void search_feed(Search *search, double value, Status status) {
    Sample sample = {search->trial, status == STATUS_OK ? value : NAN};
    search->trials++;
    /* What floats could not resolve may be just what is sought. */
    if (search->demands->is_single && status == STATUS_ILL_CONDITIONED &&
        search->demands->kind != SEARCH_DERIVATIVE)
        search_inherit(search, status);
    else
        machine_of(search->demands->kind)->feed(search, sample, status);
    if (!search->is_done &&
        search->trials > SPARE_TRIALS + TRIALS_PER_SAMPLE * search->demands->samples)
        search_fail(search, STATUS_NOT_CONVERGED);
}

void search_succeed(Search *search, double value, double scale) {
    search->is_done = true;
    search->status = isfinite(value) ? STATUS_OK : STATUS_ILL_CONDITIONED;
    search->value = isfinite(value) ? value : NAN;
    search->scale = scale;
}

void search_fail(Search *search, Status status) {
    search_succeed(search, NAN, 0);
    search->status = status;
}

void search_inherit(Search *search, Status status) {
    search_fail(search, status);
    search->is_inherited = true;
}

static bool holds_zero(const Search *search) {
    return fmin(search->from, search->to) <= 0 && fmax(search->from, search->to) >= 0;
}

double place_scale(const Search *search) {
    return holds_zero(search) ? fabs(search->to - search->from) / search->demands->samples : 0;
}

double next_sample(const Search *search, double x) {
    double step = (search->to - search->from) / search->demands->samples;
    double ratio = holds_zero(search) ? 1 : search->to / search->from;
    if (ratio > wide_ratio || ratio < 1 / wide_ratio) {
        double logarithm = log(fabs(search->to)) - log(fabs(search->from));
        double by_ratio = x * expm1(logarithm / search->demands->samples);
        step = fabs(by_ratio) < fabs(step) ? by_ratio : step;
    }
    return fabs(search->to - x) < 1.25 * fabs(step) || x + step == x ? search->to : x + step;
}
