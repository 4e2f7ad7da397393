/* Partial rank correlations, from one regression of the output's ranks on those of all factors. */
#include "study/estimator.h"
#include "study/ranks.h"

#include <math.h>
#include <string.h>

/* Less than this share of a sum of squares is rounding. */
static const double negligible = 1e-11;

/* The sums are the lower triangle of the products of: 1, each factor's rank, the output's. */
typedef struct {
    const Ranks *ranks;
    double *row, *matrix;
} Regression;

static size_t side_of(const Design *design) {
    return (size_t)design->factor_count + 2;
}

static size_t sum_count(const Design *design) {
    return side_of(design) * (side_of(design) + 1) / 2;
}

static bool prepare(Estimation *estimation, Error *error) {
    Arena *arena = estimation->arena;
    size_t side = side_of(estimation->design);
    Regression *regression = estimation->own = NEW(arena, Regression, 1);
    *regression = (Regression){ranks_find(arena, estimation->draws, estimation->survey.used, error),
                               NEW(arena, double, side), NEW(arena, double, side *side)};
    return regression->ranks != NULL;
}

static void add(const Estimation *estimation, const Drawn *drawn, double *restrict sums) {
    const Regression *regression = estimation->own;
    double *row = regression->row;
    row[0] = 1;
    ranks_of(regression->ranks, drawn, row + 1);
    for (size_t i = 0; i < side_of(estimation->design); sums += ++i)
        for (size_t j = 0; j <= i; j++)
            sums[j] += row[i] * row[j];
}

/* Goodnight's sweep. Once all regressors are swept, their block holds its inverse, the last column
 * their coefficients, and the corner the residual sum of squares. */
static void sweep(double *matrix, size_t side, size_t pivot) {
    double *own = matrix + pivot * side, divisor = own[pivot];
    own[pivot] = 1;
    for (size_t j = 0; j < side; j++)
        own[j] /= divisor;
    for (double *other = matrix; other < matrix + side * side; other += side) {
        if (other == own)
            continue;
        double factor = other[pivot];
        other[pivot] = 0;
        for (size_t j = 0; j < side; j++)
            other[j] -= factor * own[j];
    }
}

static bool regress(const double *sums, double count, size_t side, double *matrix) {
    for (size_t i = 0; i < side; i++)
        for (size_t j = 0; j <= i; j++)
            matrix[i * side + j] = matrix[j * side + i] = *sums++;
    for (size_t pivot = 0; pivot + 1 < side; pivot++) {
        if (matrix[pivot * side + pivot] <= negligible * count)
            return false;
        sweep(matrix, side, pivot);
    }
    return true;
}

static void solve(const Estimation *estimation, const double *sums, double count,
                  double *const *indices) {
    double *matrix = ((const Regression *)estimation->own)->matrix;
    size_t side = side_of(estimation->design), last = side - 1;
    bool is_determined = count >= (double)side && regress(sums, count, side, matrix);
    double residual = fmax(matrix[last * side + last], 0);
    for (size_t f = 1; f < last; f++) {
        double slope = matrix[f * side + last], explained = slope * slope / matrix[f * side + f];
        /* Where the other factors explain everything, there is nothing left to correlate. */
        indices[0][f - 1] = is_determined && explained + residual > negligible * count
                                ? copysign(sqrt(explained / (explained + residual)), slope)
                                : NAN;
    }
}

const Estimator prcc_estimator = {sum_count, prepare, add, solve};
