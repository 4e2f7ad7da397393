/* First-order indices after Saltelli et al. (2010), total ones after Jansen (1999), and those of
 * pairs after Saltelli (2002), all of values less their mean. */
#include "study/estimator.h"

#include <math.h>

/* The sums: these, then those of each factor, then one for each pair. A and B are the values at the
 * two base points, and a change is what swapping a factor does to one of them. */
enum { OF_ALL, OF_BASES, OF_BASE_SQUARES, COMMON_SUMS };
enum { A_CHANGE, A_CHANGE_SQUARED, A_CHANGE_TIMES_B, B_CHANGE, FACTOR_SUMS };

static size_t factor_place(int factor) {
    return COMMON_SUMS + FACTOR_SUMS * (size_t)factor;
}

static size_t pair_place(const Design *design, int first, int second) {
    return factor_place(design->factor_count) + (size_t)(second * (second - 1) / 2 + first);
}

static size_t sum_count(const Design *design) {
    return design->has_pairs ? pair_place(design, 0, design->factor_count)
                             : factor_place(design->factor_count);
}

static bool prepare(Estimation *estimation, Error *error) {
    (void)error;
    estimation->own = NEW(estimation->arena, double, sample_points(estimation->design));
    return true;
}

static void add_pairs(const Design *design, const double *values, double *sums) {
    int factors = design->factor_count;
    const double *from_a = values + 1, *from_b = from_a + factors, a = *values, b = from_b[factors];
    for (int second = 0; second < factors; second++) {
        sums[factor_place(second) + B_CHANGE] += from_b[second] - b;
        double *row = sums + pair_place(design, 0, second);
        for (int first = 0; first < second; first++)
            row[first] += from_b[first] * from_a[second] - a * b;
    }
}

static void add(const Estimation *estimation, const Drawn *drawn, double *sums) {
    const Design *design = estimation->design;
    size_t steps = sample_points(design);
    double *values = estimation->own, all = 0;
    for (size_t k = 0; k < steps; k++) {
        values[k] = standard_value(&estimation->survey, drawn->values[k]);
        all += values[k];
    }
    double a = values[0], b = values[steps - 1];
    sums[OF_ALL] += all;
    sums[OF_BASES] += a + b;
    sums[OF_BASE_SQUARES] += a * a + b * b;
    for (int f = 0; f < design->factor_count; f++) {
        double change = values[1 + f] - a, *own = sums + factor_place(f);
        own[A_CHANGE] += change;
        own[A_CHANGE_SQUARED] += change * change;
        own[A_CHANGE_TIMES_B] += change * b;
    }
    if (design->has_pairs)
        add_pairs(design, values, sums);
}

static void solve_pairs(const Design *design, const double *sums, double mean, double whole,
                        double *const *indices) {
    int factors = design->factor_count;
    for (int second = 0; second < factors; second++) {
        indices[SOBOL_SECOND][second * factors + second] = NAN;
        for (int first = 0; first < second; first++) {
            double changes =
                sums[factor_place(first) + B_CHANGE] + sums[factor_place(second) + A_CHANGE];
            double joint = (sums[pair_place(design, first, second)] - mean * changes) / whole;
            indices[SOBOL_SECOND][first * factors + second] =
                indices[SOBOL_SECOND][second * factors + first] =
                    joint - indices[SOBOL_FIRST][first] - indices[SOBOL_FIRST][second];
        }
    }
}

static void solve(const Estimation *estimation, const double *sums, double count,
                  double *const *indices) {
    const Design *design = estimation->design;
    double mean = sums[OF_ALL] / count / (double)sample_points(design);
    double whole = sums[OF_BASE_SQUARES] / 2 - sums[OF_BASES] * sums[OF_BASES] / (4 * count);
    if (!(whole > 1e-10 * sums[OF_BASE_SQUARES])) /* the base points are all alike */
        whole = NAN;
    for (int f = 0; f < design->factor_count; f++) {
        const double *own = sums + factor_place(f);
        indices[SOBOL_FIRST][f] = (own[A_CHANGE_TIMES_B] - mean * own[A_CHANGE]) / whole;
        indices[SOBOL_TOTAL][f] = own[A_CHANGE_SQUARED] / 2 / whole;
    }
    if (design->has_pairs)
        solve_pairs(design, sums, mean, whole, indices);
}

const Estimator sobol_estimator = {sum_count, prepare, add, solve};
