/* The mean, by Clenshaw-Curtis rules on pieces of which the worst is halved. Unlike a Gauss rule,
 * this one samples the ends of a piece, so that no jump or kink can hide next to them. */
#include "search/machine.h"

#include <math.h>

enum { DEGREE = 16, TAIL = 4, MOST_PIECES = 160 };

/* Where the function cancels itself, the error is measured against this share of its size. */
static const double floor_share = 0.1;

/* Its ends are shares of the range, and the rest its contributions to the whole. */
typedef struct {
    double start, end, sum, size, error;
} Piece;

typedef struct {
    Search search;
    double values[DEGREE + 1];
    int node;
    int piece, next_unknown, count; /* the one being sampled; those from `next_unknown` wait */
    Piece pieces[MOST_PIECES];
} Mean;

/* cos(k*pi/DEGREE) */
static double cosine(int k) {
    static const double quarter[DEGREE / 2 + 1] = {1.0,
                                                   0.9807852804032304,
                                                   0.9238795325112867,
                                                   0.8314696123025452,
                                                   0.7071067811865476,
                                                   0.5555702330196022,
                                                   0.3826834323650898,
                                                   0.1950903220161283,
                                                   0.0};
    k %= 2 * DEGREE;
    k = k > DEGREE ? 2 * DEGREE - k : k;
    return k > DEGREE / 2 ? -quarter[DEGREE - k] : quarter[k];
}

static double chebyshev_coefficient(const double *values, int k) {
    double sum = 0.5 * (values[0] + values[DEGREE] * cosine(k * DEGREE));
    for (int j = 1; j < DEGREE; j++)
        sum += values[j] * cosine(k * j);
    return sum * (k == 0 || k == DEGREE ? 1 : 2) / DEGREE;
}

static void integrate(Piece *piece, const double *values) {
    double width = piece->end - piece->start;
    piece->sum = piece->size = piece->error = 0;
    for (int k = 0; k <= DEGREE; k++) {
        piece->size += width * fabs(values[k]) / (DEGREE + 1);
        if (k % 2 == 0)
            piece->sum += width * chebyshev_coefficient(values, k) / (1 - k * k);
        if (k > DEGREE - TAIL)
            piece->error += width * fabs(chebyshev_coefficient(values, k));
    }
}

static void judge(Mean *mean) {
    Search *search = &mean->search;
    Piece whole = {0}, *worst = mean->pieces;
    for (Piece *piece = mean->pieces; piece < mean->pieces + mean->count; piece++) {
        whole.sum += piece->sum;
        whole.size += piece->size;
        whole.error += piece->error;
        worst = piece->error > worst->error ? piece : worst;
    }
    const Demands *demands = search->demands;
    double size = fmax(fabs(whole.sum), floor_share * whole.size);
    double aim = fmin(fmax(demands->goal, 100 * demands->noise), demands->accuracy);
    if (whole.error > aim * size && mean->count < MOST_PIECES) {
        double middle = 0.5 * (worst->start + worst->end);
        mean->pieces[mean->count++] = (Piece){.start = middle, .end = worst->end};
        worst->end = middle;
        mean->piece = (int)(worst - mean->pieces);
    } else if (whole.error <= demands->accuracy * size) {
        search_succeed(search, whole.sum, floor_share * whole.size);
    } else {
        search_fail(search, STATUS_NOT_CONVERGED);
    }
}

static void divide_range(Mean *mean) {
    mean->count = (mean->search.demands->samples + DEGREE - 1) / DEGREE;
    mean->node = mean->piece = 0;
    mean->next_unknown = 1;
    for (int i = 0; i < mean->count; i++)
        mean->pieces[i] = (Piece){.start = (double)i / mean->count, .end = (i + 1.0) / mean->count};
}

static void ask(Mean *mean) {
    Search *search = &mean->search;
    const Piece *piece = &mean->pieces[mean->piece];
    double along = 0.5 * (1 - cosine(mean->node));
    double share = (1 - along) * piece->start + along * piece->end;
    search->trial = share == 1 ? search->to : search->from + share * (search->to - search->from);
}

static void feed(Search *search, Sample sample, Status status) {
    Mean *mean = (Mean *)search;
    if (status != STATUS_OK) {
        search_inherit(search, status);
        return;
    }
    if (search->from == search->to) {
        search_succeed(search, sample.f, 0);
        return;
    }
    if (search->trials == 1)
        divide_range(mean);
    mean->values[mean->node++] = sample.f;
    if (mean->node > DEGREE) {
        integrate(&mean->pieces[mean->piece], mean->values);
        mean->node = 0;
        if (mean->next_unknown < mean->count)
            mean->piece = mean->next_unknown++;
        else
            judge(mean);
    }
    ask(mean);
}

const Machine mean_machine = {sizeof(Mean), feed};
