/* The first Hopf point or fold in a range. The function is a mark of kernels/equilibrium.cl: four
 * times a whole number that changes at every bifurcation, plus a rest that is near zero at those of
 * the kind sought. Each change is narrowed down in turn, and then judged by the rest. */
#include "search/machine.h"

#include <math.h>

/* Slightly off the middle, so that no trial falls on a bifurcation at a round value. */
static const double split = 0.49317;

typedef struct {
    Search head;
    Sample left, right, ahead; /* a change lies between the first two; `ahead` is the last sample */
    bool is_narrowing, has_values;
    int probes; /* still to come, around a possible fold */
    double fold;
    Sample probe;
    Status failure;
} Change;

static double kind_of(Sample sample) {
    return isnan(sample.f) ? -1 : round(sample.f / 4);
}

static double rest_of(Sample sample) {
    return sample.f - 4 * kind_of(sample);
}

/* Two equilibria that are closer than the root of the rounding error cannot be told apart. */
static bool is_narrow(const Change *change) {
    const Search *search = &change->head;
    double share =
        fmax(0.1 * search->demands->goal, search->demands->kind == SEARCH_FOLD ? 1e-12 : 1e-10);
    double size = fmax(fabs(change->left.x), place_scale(search));
    return fabs(change->right.x - change->left.x) <= fmin(share, 1e-9) * size;
}

/* NaN if the change is of another kind. */
static double place_of_change(const Change *change) {
    double left = rest_of(change->left), right = rest_of(change->right), x = change->left.x;
    double width = change->right.x - x;
    if (change->head.demands->kind == SEARCH_FOLD)
        return fmin(left, right) < 1e-2 && !isnan(left + right) ? x + 0.5 * width : NAN;
    bool crosses = fabs(left) < 1e-3 && fabs(right) < 1e-3 && (left > 1e-12) != (right > 1e-12);
    bool touches = fabs(left) < 1e-11 && fabs(right) < 1e-11;
    if (!crosses && !touches)
        return NAN;
    return x + width * (left == right ? 0.5 : fmin(fmax(left / (left - right), -1), 2));
}

static void go_on(Change *change) {
    Search *search = &change->head;
    change->is_narrowing = kind_of(change->left) != kind_of(change->ahead);
    change->right = change->ahead;
    if (change->is_narrowing) {
        search->trial = change->left.x + split * (change->right.x - change->left.x);
        return;
    }
    change->left = change->ahead;
    double next = next_sample(search, change->left.x);
    search->trial =
        next == search->to ? next : change->left.x + 2 * split * (next - change->left.x);
    if (change->left.x != search->to)
        return;
    if (change->has_values)
        search_fail(search, STATUS_UNDEFINED);
    else
        search_inherit(search, change->failure);
}

/* Right at any bifurcation, rounding may count one equilibrium twice. So a fold has to show from a
 * little way off: two equilibria on one side, still close together, and none on the other. */
static void probe_fold(Change *change, double side) {
    Search *search = &change->head;
    double x = change->fold + side * 1e-6 * fmax(fabs(change->fold), place_scale(search));
    search->trial = fmin(fmax(x, fmin(search->from, search->to)), fmax(search->from, search->to));
}

static void take_probe(Change *change, Sample sample) {
    if (--change->probes > 0) {
        change->probe = sample;
        probe_fold(change, 1);
    } else if (fabs(kind_of(sample) - kind_of(change->probe)) >= 2 &&
               fmin(rest_of(sample), rest_of(change->probe)) < 0.5 &&
               !isnan(sample.f + change->probe.f)) {
        search_succeed(&change->head, change->fold, place_scale(&change->head));
    } else {
        go_on(change);
    }
}

static void narrow(Change *change, Sample sample) {
    Search *search = &change->head;
    *(kind_of(sample) == kind_of(change->left) ? &change->left : &change->right) = sample;
    search->trial = change->left.x + split * (change->right.x - change->left.x);
    if (!is_narrow(change))
        return;
    double place = place_of_change(change);
    change->left = change->right;
    if (isnan(place)) {
        go_on(change);
    } else if (search->demands->kind == SEARCH_FOLD) {
        change->fold = place;
        change->probes = 2;
        probe_fold(change, -1);
    } else {
        search_succeed(search, place, place_scale(search));
    }
}

static void feed(Search *search, Sample sample, Status status) {
    Change *change = (Change *)search;
    if (search->trials == 1)
        *change = (Change){*search, .left = sample};
    change->has_values |= status == STATUS_OK;
    change->failure = status;
    if (change->probes || change->is_narrowing) {
        (change->probes ? take_probe : narrow)(change, sample);
        return;
    }
    change->ahead = sample;
    go_on(change);
}

const Machine change_machine = {sizeof(Change), feed};
