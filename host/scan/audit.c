#include "scan/audit.h"

#include "base/number.h"
#include "scan/nudge.h"
#include "scan/precision.h"
#include "store/indices.h"

#include <math.h>
#include <stdlib.h>

/* The tighter solve costs about twice as much, so this is some 3% of a run. */
enum { ONE_IN = 64, FEWEST = 16, MOST = 2048 };

Auditor auditor_new(Arena *arena, const Job *job) {
    size_t total = share_points(&job->share), count = total / ONE_IN;
    count = count < FEWEST ? FEWEST : count > MOST ? MOST : count;
    count = block_length(0, count, block_length(0, total, tile_capacity(job)));
    Auditor auditor = {NEW(arena, size_t, count), count, NEW(arena, bool, count),
                       columns_new(arena, job->plan.result_names.count, count)};
    for (size_t i = 0; i < count; i++)
        auditor.points[i] = spread_sample(total, i, count);
    return auditor;
}

static void keep(Auditor *auditor, const Engine *engine, size_t place, size_t sample) {
    copy_results(engine->results, place, auditor->results, sample,
                 engine->job->plan.result_names.count);
    auditor->is_kept[sample] = true;
}

void auditor_keep(Auditor *auditor, const Engine *engine, size_t first) {
    for (size_t i = 0; i < auditor->count; i++)
        if (auditor->points[i] - first < engine->count)
            keep(auditor, engine, auditor->points[i] - first, i);
}

static void load_sample(const Auditor *auditor, Engine *engine, bool with_kept) {
    engine->count = 0;
    for (size_t i = 0; i < auditor->count; i++)
        if (with_kept || !auditor->is_kept[i])
            engine->points[engine->count++] = share_point(&engine->job->share, auditor->points[i]);
}

static bool compute_unkept(Auditor *auditor, Engine *engine) {
    load_sample(auditor, engine, false);
    if (engine->count && !compute_outputs(engine))
        return false;
    for (size_t i = 0, place = 0; i < auditor->count; i++)
        if (!auditor->is_kept[i])
            keep(auditor, engine, place++, i);
    return true;
}

/* A value that the tighter route says does not exist is wholly wrong. */
static double error_of(const ResultColumn *first, const ResultColumn *tighter, size_t i) {
    if (first->statuses[i] != STATUS_OK || isinf(first->scales[i]))
        return 0;
    if (tighter->statuses[i] != STATUS_OK)
        return tighter->statuses[i] == STATUS_UNDEFINED || tighter->statuses[i] == STATUS_INVALID;
    return disagreement(first, i, tighter, i);
}

bool auditor_finish(Auditor *auditor, Engine *engine, Audit *audit) {
    const Plan *plan = &engine->job->plan;
    if (!compute_unkept(auditor, engine))
        return false;
    load_sample(auditor, engine, true);
    if (!solve_for_audit(engine))
        return false;
    *audit = (Audit){auditor->count, 0, "", NULL};
    for (int r = 0; r < plan->result_names.count; r++)
        for (size_t i = 0; *plan->result_names.items[r] && i < auditor->count; i++) {
            double error = error_of(&auditor->results[r], &engine->results[r], i);
            if (error > audit->worst)
                *audit = (Audit){auditor->count, error, plan->result_names.items[r], NULL};
        }
    if (audit->worst > plan->tolerance)
        note(plan->notes,
             "warning: a tighter solve changes %s by %.1e of its size, which is more than the "
             "tolerance of %g; try a smaller --tol",
             audit->quantity, audit->worst, plan->tolerance);
    return true;
}

/* The median, since an output that jumps moves by its whole jump at a few points. */
static double typical_noise(Engine *engine, Node output) {
    double *moves = nudge_output(engine, output, engine->job->plan.tolerance);
    size_t count = 0;
    for (size_t i = 0; i < engine->count; i++)
        if (isfinite(moves[i]))
            moves[count++] = moves[i];
    qsort(moves, count, sizeof *moves, compare_numbers);
    double median = count ? moves[count / 2] : 0;
    free(moves);
    return median;
}

const double *audit_noises(Engine *engine, Arena *arena) {
    const Job *job = engine->job;
    double *noises = NEW(arena, double, job->outputs.count);
    for (int o = 0; o < job->outputs.count; o++) {
        noises[o] = has_indices(&job->scan->sampling.design, &job->outputs.items[o]) ? INFINITY : 0;
        for (int e = 0; noises[o] > 0 && e < output_elements(&job->outputs.items[o]); e++)
            noises[o] =
                fmin(noises[o],
                     typical_noise(engine, job->formulas.items[o].elements[e].parts[PART_RE]));
    }
    return noises;
}

void auditor_restore(const Auditor *auditor, Engine *engine, double limit) {
    const Plan *plan = &engine->job->plan;
    for (int r = 0; r < plan->result_names.count; r++)
        for (size_t i = 0; i < auditor->count; i++) {
            bool is_off = *plan->result_names.items[r] &&
                          error_of(&auditor->results[r], &engine->results[r], i) > limit;
            copy_results(&auditor->results[r], i, &engine->results[r], i, 1);
            engine->results[r].values[i] = is_off ? NAN : engine->results[r].values[i];
            engine->results[r].statuses[i] =
                is_off ? STATUS_ILL_CONDITIONED : engine->results[r].statuses[i];
        }
}
