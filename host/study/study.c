#include "study/study.h"

#include "study/jackknife.h"

#include <math.h>

enum { MOST_FAILURES_PLACED = 4096 };

/* Standard deviations by which the failed points must lie off the middle to be called one-sided. */
static const double telling_distance = 4;

typedef struct {
    const Draws *draws;
    Survey survey;
    size_t failed_points, placed;
    double failed_shares[MOST_STUDIED]; /* summed over one failed point of each sample placed */
} Screening;

static void place_failure(Screening *screening, size_t point) {
    double shares[MOST_STUDIED];
    sampler_shares(screening->draws->sampler, point, shares);
    for (int f = 0; f < design_of(screening->draws)->factor_count; f++)
        screening->failed_shares[f] += shares[f];
    screening->placed++;
}

static void count_failures(Screening *screening, const Drawn *drawn, size_t steps) {
    bool is_placed = screening->placed == MOST_FAILURES_PLACED;
    for (size_t k = 0; k < steps; k++) {
        if (!isnan(drawn->values[k]))
            continue;
        screening->failed_points++;
        if (!is_placed)
            place_failure(screening, drawn->index * steps + k);
        is_placed = true;
    }
}

static void screen_sample(void *context, const Drawn *drawn) {
    Screening *screening = context;
    Survey *survey = &screening->survey;
    size_t steps = sample_points(design_of(screening->draws));
    if (!drawn->is_whole) {
        count_failures(screening, drawn, steps);
        return;
    }
    double mean = 0, weight = 1 / (double)steps;
    for (size_t k = 0; k < steps; k++) {
        range_include(&survey->low, &survey->high, drawn->values[k]);
        mean += weight * drawn->values[k];
    }
    survey->mean += (mean - survey->mean) / (double)++survey->used;
}

static void say_where_failures_lie(const Screening *screening, Text *note) {
    const Design *design = design_of(screening->draws);
    double placed = (double)screening->placed;
    const char *start = ". The failed points tend to have ";
    for (int f = 0; f < design->factor_count; f++) {
        double offset = screening->failed_shares[f] / placed - 0.5;
        if (fabs(offset) < fmax(telling_distance / sqrt(12 * placed), 0.1))
            continue;
        text_add(note, "%s%s %s", start, offset < 0 ? "low" : "high", design->factors[f].name);
        start = ", ";
    }
}

/* Whether few enough samples failed. */
static bool judge_failures(const Screening *screening, Text *note) {
    const Design *design = design_of(screening->draws);
    size_t lost = design->samples - screening->survey.used;
    double share = (double)lost / (double)design->samples;
    bool is_usable = share <= design->most_failed && screening->survey.used >= 2;
    if (!lost)
        return true;
    text_add(note, "%zu of %zu samples (%.3g%%) are left out for %zu failed point%s, so ", lost,
             design->samples, 100 * share, screening->failed_points,
             screening->failed_points == 1 ? "" : "s");
    if (is_usable)
        text_add(note, "the indices describe only the rest");
    else if (screening->survey.used < 2)
        text_add(note, "the indices are undefined");
    else
        text_add(note, "the indices are undefined; narrow the factors, or raise max_failed from %g",
                 design->most_failed);
    say_where_failures_lie(screening, note);
    return is_usable;
}

static const char *sentence_start(const Text *note) {
    return note->length ? ". Also, " : "";
}

static bool judge_range(const Draws *draws, const Survey *survey, Text *note) {
    double range = survey->high - survey->low;
    if (isinf(range))
        text_add(note, "%sthe values are too far apart, so the indices are undefined",
                 sentence_start(note));
    else if (range <=
             fmax(draws->noise * fmax(fabs(survey->low), fabs(survey->high)), draws->least_noise))
        text_add(note, "%sthe output is constant at %.10g%s, so the indices are undefined",
                 sentence_start(note), survey->high, range > 0 ? " within its accuracy" : "");
    else
        return true;
    return false;
}

static void explain_gaps(const Design *design, const Indices *indices, Text *note) {
    const double *estimates = final_indices(design, indices, 0, ESTIMATE);
    int undefined = 0;
    for (int f = 0; f < design->factor_count; f++)
        undefined += isnan(estimates[f]) != 0;
    if (undefined == design->factor_count)
        text_add(note,
                 "%stoo few points differ from the rest, so the indices are undefined; take more "
                 "samples",
                 sentence_start(note));
    else if (undefined)
        text_add(note,
                 "%sa correlation is undefined where the other factors fix the ranks of the output",
                 sentence_start(note));
}

bool study_estimate(const Draws *draws, Arena *arena, Indices *indices, Error *error) {
    static const Estimator *const estimators[DESIGN_KINDS] = {[DESIGN_SOBOL] = &sobol_estimator,
                                                              [DESIGN_MORRIS] = &morris_estimator,
                                                              [DESIGN_PRCC] = &prcc_estimator};
    const Design *design = design_of(draws);
    Screening screening = {draws, .survey = {.low = INFINITY, .high = -INFINITY}};
    if (!draws_visit(draws, 0, design->samples, screen_sample, &screening, error))
        return false;
    *indices = indices_new(arena, design);
    indices->used = screening.survey.used;
    Text note = {0};
    bool done = true;
    if (judge_failures(&screening, &note) && judge_range(draws, &screening.survey, &note)) {
        Estimation estimation = {draws, design, arena, screening.survey, NULL};
        done = jackknife_indices(&estimation, estimators[design->kind], indices, error);
        explain_gaps(design, indices, &note);
    }
    indices->note = text_finish(&note, arena);
    return done;
}
