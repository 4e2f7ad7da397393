/* The global minimum, or its place; a maximum is the minimum of the negative. Every valley that
 * the samples show is refined as it is met. */
#include "search/slope.h"
#include "search/valley.h"

#include <math.h>

typedef enum { MARCHING, IN_VALLEY, POLISHING } Phase;

typedef struct {
    Valley valley;
    double first_width, first_rise;
} Candidate;

typedef struct {
    Search search;
    Phase phase;
    Sample older, last;
    bool is_past_end, has_best;
    Candidate current, best;
    Slope slope;
} Extremum;

/* A later valley must be lower by this many times the noise: of equals, the first is taken. */
static const double tie = 10;

/* A bottom is a kink or a jump if it keeps this share of the first steepness; and it is a pole if,
 * at the limit of rounding, it still falls by this share of its size. */
static const double sharp = 1e-3, unbounded = 1e-4;

/* In widths of the valley. Long steps keep the noise down, and those too long cost only trials. */
static const double first_polish = 4;

static double sign_of(const Search *search) {
    SearchKind kind = search->demands->kind;
    return kind == SEARCH_MAXIMUM || kind == SEARCH_ARGMAX ? -1 : 1;
}

static bool wants_place(const Search *search) {
    return search->demands->kind == SEARCH_ARGMAX || search->demands->kind == SEARCH_ARGMIN;
}

static double size_of(const Candidate *candidate) {
    return fmax(fabs(candidate->valley.lowest.f), candidate->first_rise);
}

static double place_size(const Search *search, double x) {
    return fmax(fabs(x), place_scale(search));
}

static bool is_refined(const Search *search, const Candidate *candidate) {
    const Valley *valley = &candidate->valley;
    double goal = 0.1 * search->demands->goal, size = size_of(candidate);
    bool is_level =
        fmax(valley_rise(valley), valley_hidden_drop(valley)) <= search->demands->noise * size;
    return (is_level && valley->probes > 0) || valley_is_closed(valley) ||
           (valley_width(valley) <= goal * place_size(search, valley->lowest.x) &&
            valley_hidden_drop(valley) <= goal * size);
}

/* Returns whether it has asked for a trial or ended the search. */
static bool narrow(Extremum *extremum) {
    Search *search = &extremum->search;
    Candidate *current = &extremum->current;
    if (!is_refined(search, current)) {
        extremum->phase = IN_VALLEY;
        search->trial = valley_trial(&current->valley);
        return true;
    }
    if (valley_is_closed(&current->valley) &&
        valley_least_rise(&current->valley) > unbounded * size_of(current)) {
        search_fail(search, STATUS_UNDEFINED);
        return true;
    }
    double margin = wants_place(search) ? tie * search->demands->noise * size_of(current) : 0;
    if (!extremum->has_best || current->valley.lowest.f < extremum->best.valley.lowest.f - margin)
        extremum->best = *current;
    extremum->has_best = true;
    return false;
}

/* Moves on by one sample, and returns as narrow() does. At the far end, `next` is `last` again. */
static bool pass(Extremum *extremum, Sample next) {
    Sample older = extremum->older, last = extremum->last;
    extremum->older = last;
    extremum->last = next;
    if (last.f > next.f || (last.f >= older.f && last.x != older.x))
        return false;
    Valley valley = valley_new(older, last, next);
    extremum->current = (Candidate){valley, valley_width(&valley), valley_rise(&valley)};
    return narrow(extremum);
}

static bool is_sharp(const Search *search, const Candidate *best) {
    double width = valley_width(&best->valley), rise = valley_rise(&best->valley);
    return width <= search->demands->accuracy * place_size(search, best->valley.lowest.x) &&
           rise > tie * search->demands->noise * size_of(best) &&
           rise / width > sharp * best->first_rise / best->first_width;
}

/* Comparing values finds a smooth bottom only to the square root of their noise. */
static void conclude_polish(Extremum *extremum) {
    Search *search = &extremum->search;
    SlopeEstimate at = extremum->slope.best;
    double x = extremum->best.valley.lowest.x, shift = -at.slope / at.curvature;
    double error = at.error / at.curvature + shift * shift / extremum->best.first_width;
    double place =
        fmin(fmax(x + shift, fmin(search->from, search->to)), fmax(search->from, search->to));
    bool is_smooth = at.curvature > 0 && at.error <= sharp * at.nearby;
    if (is_smooth && error <= search->demands->accuracy * place_size(search, x))
        search_succeed(search, place, place_scale(search));
    else if (x == search->from || x == search->to)
        search_succeed(search, x, place_scale(search));
    else
        search_fail(search, STATUS_ILL_CONDITIONED);
}

/* Steps that leave the range count as failed. */
static void polish(Extremum *extremum, bool goes_on) {
    Search *search = &extremum->search;
    for (; goes_on; goes_on = slope_feed(&extremum->slope, NAN)) {
        search->trial = slope_trial(&extremum->slope);
        if ((search->trial < search->from) != (search->trial < search->to))
            return;
    }
    conclude_polish(extremum);
}

static void conclude(Extremum *extremum) {
    Search *search = &extremum->search;
    const Candidate *best = &extremum->best;
    Sample lowest = best->valley.lowest;
    if (!wants_place(search)) {
        search_succeed(search, sign_of(search) * lowest.f, best->first_rise);
    } else if (is_sharp(search, best)) {
        search_succeed(search, lowest.x, place_scale(search));
    } else {
        extremum->phase = POLISHING;
        extremum->slope = slope_new(lowest, first_polish * best->first_width,
                                    extremum->search.demands->is_single);
        polish(extremum, true);
    }
}

static void advance(Extremum *extremum) {
    Search *search = &extremum->search;
    if (extremum->last.x != search->to) {
        extremum->phase = MARCHING;
        search->trial = next_sample(search, extremum->last.x);
        return;
    }
    if (!extremum->is_past_end) {
        extremum->is_past_end = true;
        if (pass(extremum, extremum->last))
            return;
    }
    conclude(extremum);
}

static void feed(Search *search, Sample sample, Status status) {
    Extremum *extremum = (Extremum *)search;
    Sample seen = {sample.x, sign_of(search) * sample.f};
    if (status != STATUS_OK) {
        search_inherit(search, status);
    } else if (search->from == search->to) {
        search_succeed(search, wants_place(search) ? sample.x : sample.f, 0);
    } else if (search->trials == 1) {
        *extremum = (Extremum){.search = *search, .older = seen, .last = seen};
        advance(extremum);
    } else if (extremum->phase == POLISHING) {
        polish(extremum, slope_feed(&extremum->slope, seen.f));
    } else if (extremum->phase == IN_VALLEY) {
        valley_feed(&extremum->current.valley, seen);
        if (!narrow(extremum))
            advance(extremum);
    } else if (!pass(extremum, seen)) {
        advance(extremum);
    }
}

const Machine extremum_machine = {sizeof(Extremum), feed};
