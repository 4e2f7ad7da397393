#include "study/ranks.h"

#include "base/number.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_PIVOTS = 1 << 18, MOST_BINS = 1 << 23 };

/* The first values are the pivots. Class 2i lies just below pivot i, and class 2i + 1 equals it.
 * A factor's rank is its stratum, less the failed points in the bins of strata below. */
struct Ranks {
    const Sampler *sampler;
    const Design *design;
    double used;
    double *pivots, *classes; /* first the count of each class, and then its mean rank */
    size_t pivot_count;
    size_t bins, bin_width;
    double *failed; /* by factor and bin; null if no point failed */
};

static size_t class_of(const Ranks *ranks, double value) {
    const double *below = ranks->pivots;
    for (size_t left = ranks->pivot_count; left > 1; left -= left / 2)
        below += below[left / 2] <= value ? left / 2 : 0;
    return 2 * (size_t)(below - ranks->pivots) + (value >= *below) + (value > *below);
}

static double *failed_bin(const Ranks *ranks, int factor, size_t stratum) {
    return &ranks->failed[(size_t)factor * ranks->bins + stratum / ranks->bin_width];
}

static void keep_pivot(void *context, const Drawn *drawn) {
    Ranks *ranks = context;
    if (drawn->is_whole && ranks->pivot_count < MOST_PIVOTS)
        ranks->pivots[ranks->pivot_count++] = *drawn->values;
}

static void count_point(void *context, const Drawn *drawn) {
    Ranks *ranks = context;
    if (drawn->is_whole)
        ranks->classes[class_of(ranks, *drawn->values)]++;
    for (int f = 0; !drawn->is_whole && f < ranks->design->factor_count; f++)
        ++*failed_bin(ranks, f, sampler_stratum(ranks->sampler, drawn->index, f));
}

/* Replaces each count by those before it, and half its own. */
static void accumulate(double *counts, size_t length) {
    double before = 0;
    for (size_t i = 0; i < length; i++) {
        double own = counts[i];
        counts[i] = before + own / 2;
        before += own;
    }
}

Ranks *ranks_find(Arena *arena, const Draws *draws, size_t used, Error *error) {
    const Design *design = design_of(draws);
    size_t factors = (size_t)design->factor_count, pivots = used < MOST_PIVOTS ? used : MOST_PIVOTS;
    Ranks *ranks = NEW(arena, Ranks, 1);
    *ranks =
        (Ranks){draws->sampler, design, .used = (double)used, .pivots = NEW(arena, double, pivots),
                .classes = NEW(arena, double, 2 * pivots + 1)};
    ranks->bin_width = (design->samples - 1) / (MOST_BINS / factors) + 1;
    ranks->bins = (design->samples - 1) / ranks->bin_width + 1;
    ranks->failed = used < design->samples ? NEW(arena, double, factors * ranks->bins) : NULL;
    if (!draws_visit(draws, 0, design->samples, keep_pivot, ranks, error))
        return NULL;
    qsort(ranks->pivots, pivots, sizeof(double), compare_numbers);
    if (!draws_visit(draws, 0, design->samples, count_point, ranks, error))
        return NULL;
    accumulate(ranks->classes, 2 * pivots + 1);
    for (size_t f = 0; ranks->failed && f < factors; f++)
        accumulate(ranks->failed + f * ranks->bins, ranks->bins);
    return ranks;
}

void ranks_of(const Ranks *ranks, const Drawn *drawn, double *scaled) {
    for (int f = 0; f < ranks->design->factor_count; f++) {
        size_t stratum = sampler_stratum(ranks->sampler, drawn->index, f);
        double rank = (double)stratum + 0.5 - (ranks->failed ? *failed_bin(ranks, f, stratum) : 0);
        scaled[f] = rank / ranks->used - 0.5;
    }
    scaled[ranks->design->factor_count] =
        ranks->classes[class_of(ranks, *drawn->values)] / ranks->used - 0.5;
}
