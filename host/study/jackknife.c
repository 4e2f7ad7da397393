/* An interval is Student's, with the variance found by leaving out one replicate at a time. The
 * replicates are independent even where the points within one are not, as in Sobol's sequence. */
#include "study/jackknife.h"

#include <math.h>

/* The 97.5% points, by degrees of freedom. */
static const double student[MOST_REPLICATES] = {INFINITY, 12.7062, 4.3027, 3.1824, 2.7764, 2.5706,
                                                2.4469,   2.3646,  2.3060, 2.2622, 2.2281, 2.2010,
                                                2.1788,   2.1604,  2.1448, 2.1314};

typedef struct {
    const Estimation *estimation;
    const Estimator *estimator;
    size_t sum_count;
    double *sums[MOST_REPLICATES], counts[MOST_REPLICATES];
    double *pooled, *partial[MOST_INDEX_KINDS];
} Jackknife;

static void add_sample(void *context, const Drawn *drawn) {
    Jackknife *jackknife = context;
    if (!drawn->is_whole)
        return;
    size_t replicate = drawn->index % replicate_count(jackknife->estimation->design);
    jackknife->counts[replicate]++;
    jackknife->estimator->add(jackknife->estimation, drawn, jackknife->sums[replicate]);
}

/* Returns how many samples that leaves. */
static double solve_without(const Jackknife *jackknife, int left_out, double *const *indices) {
    double count = 0;
    for (size_t i = 0; i < jackknife->sum_count; i++)
        jackknife->pooled[i] = 0;
    for (int r = 0; r < MOST_REPLICATES; r++) {
        count += r == left_out ? 0 : jackknife->counts[r];
        for (size_t i = 0; r != left_out && i < jackknife->sum_count; i++)
            jackknife->pooled[i] += jackknife->sums[r][i];
    }
    jackknife->estimator->solve(jackknife->estimation, jackknife->pooled, count, indices);
    return count;
}

/* Leaves the standard errors in `errors`, and returns their degrees of freedom. */
static int find_errors(const Jackknife *jackknife, double *const *estimates,
                       double *const *errors) {
    const Design *design = jackknife->estimation->design;
    double count = solve_without(jackknife, MOST_REPLICATES, estimates);
    int replicates = 0;
    for (int r = 0; r < MOST_REPLICATES; r++) {
        if (jackknife->counts[r] == 0)
            continue;
        double weight = sqrt(solve_without(jackknife, r, jackknife->partial) / count);
        for (int kind = 0; kind < index_kind_count(design); kind++)
            for (size_t i = 0; i < index_width(design, kind); i++)
                errors[kind][i] =
                    hypot(replicates ? errors[kind][i] : 0,
                          weight * (jackknife->partial[kind][i] - estimates[kind][i]));
        replicates++;
    }
    return replicates ? replicates - 1 : 0;
}

/* An error that cannot be told leaves all that is possible. */
static void record_entry(const Jackknife *jackknife, Indices *indices, int entry) {
    const Design *design = jackknife->estimation->design;
    double *rows[BOUNDS][MOST_INDEX_KINDS];
    for (int kind = 0; kind < index_kind_count(design); kind++)
        for (int bound = 0; bound < BOUNDS; bound++)
            rows[bound][kind] =
                indices->numbers[kind][bound] + (size_t)entry * index_width(design, kind);
    double widening = student[find_errors(jackknife, rows[ESTIMATE], rows[HIGH])];
    for (int kind = 0; kind < index_kind_count(design); kind++)
        for (size_t i = 0; i < index_width(design, kind); i++) {
            double estimate = rows[ESTIMATE][kind][i], reach = widening * rows[HIGH][kind][i];
            const IndexKind *limits = index_kind(design, kind);
            rows[LOW][kind][i] = isnan(estimate) ? NAN : fmax(estimate - reach, limits->least);
            rows[HIGH][kind][i] = isnan(estimate) ? NAN : fmin(estimate + reach, limits->most);
        }
}

bool jackknife_indices(Estimation *estimation, const Estimator *estimator, Indices *indices,
                       Error *error) {
    const Design *design = estimation->design;
    Jackknife jackknife = {.estimation = estimation,
                           .estimator = estimator,
                           .sum_count = estimator->sum_count(design)};
    jackknife.pooled = NEW(estimation->arena, double, jackknife.sum_count);
    for (int r = 0; r < MOST_REPLICATES; r++)
        jackknife.sums[r] = NEW(estimation->arena, double, jackknife.sum_count);
    for (int kind = 0; kind < index_kind_count(design); kind++)
        jackknife.partial[kind] = NEW(estimation->arena, double, index_width(design, kind));
    if (!estimator->prepare(estimation, error))
        return false;
    for (int entry = 0; entry < record_length(design); entry++) {
        size_t first = entry ? record_samples(design, entry - 1) : 0;
        if (!draws_visit(estimation->draws, first, record_samples(design, entry), add_sample,
                         &jackknife, error))
            return false;
        record_entry(&jackknife, indices, entry);
    }
    return true;
}
