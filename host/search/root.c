/* The first root. Samples are passed strictly in order; those taken further on wait on a stack. A
 * sample where the function is undefined holds NaN. */
#include "search/crossing.h"
#include "search/valley.h"

#include <math.h>

enum { MOST_WAITING = 64, EDGE_HALVINGS = 30, FEWEST_DIP_PROBES = 4 };

/* A root near zero is still resolved to the goal, down to this share of place_scale(). */
static const double smallest_place = 1e-6;

typedef enum { MARCHING, AT_EDGE, IN_DIP, AT_CROSSING } Phase;

typedef struct {
    Search search;
    Phase phase;
    Sample older, last; /* passed; the same where `last` begins a stretch */
    Sample waiting[MOST_WAITING];
    int waiting_count, halvings;
    bool is_dip_probed; /* the one at `last` */
    bool has_values;
    Valley dip; /* of the absolute value */
    Crossing crossing;
} Root;

static void put_waiting(Root *root, Sample sample) {
    if (root->waiting_count == MOST_WAITING)
        search_fail(&root->search, STATUS_NOT_CONVERGED);
    else
        root->waiting[root->waiting_count++] = sample;
}

static void begin_stretch(Root *root, Sample sample) {
    root->older = root->last = sample;
    root->is_dip_probed = false;
    root->halvings = 0;
}

static void ask(Root *root, Phase phase, double x) {
    root->phase = phase;
    root->search.trial = x;
}

/* These three return whether they have asked for a trial or ended the search. */
static bool narrow_crossing(Root *root) {
    Search *search = &root->search;
    double x = 0, scale = place_scale(search);
    if (crossing_trial(&root->crossing, 0.1 * search->demands->goal, smallest_place * scale, &x))
        ask(root, AT_CROSSING, x);
    else if (!crossing_is_pole(&root->crossing))
        search_succeed(search, crossing_place(&root->crossing), scale);
    else {
        begin_stretch(root, root->crossing.after);
        root->is_dip_probed = true;
        return false;
    }
    return true;
}

static bool narrow_dip(Root *root) {
    Valley *dip = &root->dip;
    if (valley_is_closed(dip) ||
        (dip->probes >= FEWEST_DIP_PROBES && dip->lowest.f > 4 * valley_hidden_drop(dip)))
        return false;
    ask(root, IN_DIP, valley_trial(dip));
    return true;
}

static Sample absolute(Sample sample) {
    return (Sample){sample.x, fabs(sample.f)};
}

static bool probe_dip(Root *root, Sample next) {
    Sample older = absolute(root->older), last = absolute(root->last);
    if (root->is_dip_probed || !(last.f <= fabs(next.f)) ||
        !(last.f < older.f || (older.x == last.x && last.f < fabs(next.f))))
        return false;
    root->is_dip_probed = true;
    root->dip = valley_new(older, last, absolute(next));
    return narrow_dip(root);
}

/* Deals with the way from `last` to the nearest waiting sample. Returns as those above do. */
static bool pass_waiting(Root *root) {
    Sample last = root->last, next = root->waiting[root->waiting_count - 1];
    bool is_edge = isnan(last.f) != isnan(next.f);
    if (next.x == last.x) {
        root->waiting_count--;
        return false;
    }
    if (is_edge && root->halvings++ < EDGE_HALVINGS) {
        ask(root, AT_EDGE, last.x + 0.5 * (next.x - last.x));
        return true;
    }
    if (crosses_zero(last.f, next.f)) {
        root->crossing = crossing_new(last, next);
        return narrow_crossing(root);
    }
    if (probe_dip(root, next))
        return true;
    root->waiting_count--;
    root->older = last;
    root->last = next;
    root->is_dip_probed = false;
    if (is_edge)
        begin_stretch(root, next);
    return false;
}

static void advance(Root *root) {
    Search *search = &root->search;
    while (!search->is_done && root->last.f != 0 && root->waiting_count > 0)
        if (pass_waiting(root))
            return;
    if (search->is_done)
        return;
    if (root->last.f == 0)
        search_succeed(search, root->last.x, place_scale(search));
    else if (root->last.x != search->to)
        ask(root, MARCHING, next_sample(search, root->last.x));
    else if (!root->has_values)
        search_inherit(search, STATUS_UNDEFINED);
    else if (!probe_dip(root, root->last))
        search_fail(search, STATUS_UNDEFINED);
}

/* A probe of the other sign, or without a value, sends the search back to just before it. */
static bool feed_dip(Root *root, Sample sample) {
    if (!isnan(sample.f) && !crosses_zero(root->last.f, sample.f)) {
        valley_feed(&root->dip, absolute(sample));
        return narrow_dip(root);
    }
    Sample before = {root->dip.before.x, copysign(root->dip.before.f, root->last.f)};
    if ((sample.x < root->last.x) == (root->search.from < root->search.to))
        put_waiting(root, root->last);
    put_waiting(root, sample);
    begin_stretch(root, before);
    root->is_dip_probed = true;
    return false;
}

static bool feed_crossing(Root *root, Sample sample) {
    if (!isnan(sample.f)) {
        crossing_feed(&root->crossing, sample);
        return narrow_crossing(root);
    }
    put_waiting(root, root->crossing.after);
    put_waiting(root, sample);
    begin_stretch(root, root->crossing.before);
    return false;
}

/* Solves often give up just short of where a quantity ceases to exist, which then is the edge. */
static void feed(Search *search, Sample sample, Status status) {
    Root *root = (Root *)search;
    bool is_busy = false;
    if (search->trials == 1)
        *root = (Root){.search = *search};
    root->has_values |= status == STATUS_OK;
    if (status != STATUS_OK && status != STATUS_UNDEFINED && root->phase != AT_EDGE)
        search_inherit(search, status);
    else if (search->trials == 1)
        begin_stretch(root, sample);
    else if (root->phase == IN_DIP)
        is_busy = feed_dip(root, sample);
    else if (root->phase == AT_CROSSING)
        is_busy = feed_crossing(root, sample);
    else
        put_waiting(root, sample);
    if (!is_busy)
        advance(root);
}

const Machine root_machine = {sizeof(Root), feed};
