/* An elementary effect is the change of the output over the change of a factor's share. */
#include "study/estimator.h"

#include <math.h>

/* Of each factor. Gaps are from its first effect, so that equal effects have no spread at all. */
enum { SIZES, GAPS, GAP_SQUARES, FACTOR_SUMS };

static size_t sum_count(const Design *design) {
    return FACTOR_SUMS * (size_t)design->factor_count;
}

static bool prepare(Estimation *estimation, Error *error) {
    (void)error;
    double *first_effects = NEW(estimation->arena, double, estimation->design->factor_count);
    for (int f = 0; f < estimation->design->factor_count; f++)
        first_effects[f] = NAN;
    estimation->own = first_effects;
    return true;
}

static double unit_of(const Estimation *estimation) {
    return estimation->survey.high - estimation->survey.low;
}

static void add(const Estimation *estimation, const Drawn *drawn, double *sums) {
    double *first_effects = estimation->own;
    Sample sample;
    sampler_draw(estimation->draws->sampler, drawn->index, &sample);
    for (int f = 0; f < estimation->design->factor_count; f++, sums += FACTOR_SUMS) {
        const double *after = drawn->values + sample.turns[f];
        double effect = (after[0] - after[-1]) / unit_of(estimation) /
                        (sample.shares[1][f] - sample.shares[0][f]);
        if (isnan(first_effects[f]))
            first_effects[f] = effect;
        double gap = effect - first_effects[f];
        sums[SIZES] += fabs(effect);
        sums[GAPS] += gap;
        sums[GAP_SQUARES] += gap * gap;
    }
}

static void solve(const Estimation *estimation, const double *sums, double count,
                  double *const *indices) {
    const double *first_effects = estimation->own;
    double unit = unit_of(estimation);
    for (int f = 0; f < estimation->design->factor_count; f++, sums += FACTOR_SUMS) {
        double squares = fmax(sums[GAP_SQUARES] - sums[GAPS] * sums[GAPS] / count, 0);
        indices[MORRIS_MU_STAR][f] = unit * sums[SIZES] / count;
        indices[MORRIS_SIGMA][f] = count > 1 ? unit * sqrt(squares / (count - 1)) : NAN;
        indices[MORRIS_MU][f] = unit * (first_effects[f] + sums[GAPS] / count);
    }
}

const Estimator morris_estimator = {sum_count, prepare, add, solve};
