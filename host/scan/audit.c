#include "scan/audit.h"

#include <math.h>
#include <string.h>

/* The tighter solve costs about twice as much, so this is some 3% of a run. */
enum { ONE_IN = 64, FEWEST = 16, MOST = 2048 };

Auditor auditor_new(Engine *engine) {
    size_t count = job_points(engine->job) / ONE_IN;
    count = count < FEWEST ? FEWEST : count > MOST ? MOST : count;
    count = count > engine->capacity ? engine->capacity : count;
    Auditor auditor = {engine, NEW(&engine->arena, size_t, count), count, 0,
                       columns_new(&engine->arena, engine->job->plan.result_names.count, count)};
    for (size_t i = 0; i < count; i++)
        auditor.points[i] = job_sample(engine->job, i, count);
    return auditor;
}

void auditor_keep(Auditor *auditor) {
    const Engine *engine = auditor->engine;
    for (; auditor->kept < auditor->count; auditor->kept++) {
        size_t place = auditor->points[auditor->kept] - engine->points[0];
        if (place >= engine->count)
            return;
        copy_results(engine->results, place, auditor->results, auditor->kept,
                     engine->job->plan.result_names.count);
    }
}

/* A value that the tighter route says does not exist is wholly wrong. */
static double error_of(const ResultColumn *first, const ResultColumn *tighter, size_t i) {
    if (first->statuses[i] != STATUS_OK || isinf(first->scales[i]))
        return 0;
    if (tighter->statuses[i] != STATUS_OK)
        return tighter->statuses[i] == STATUS_UNDEFINED || tighter->statuses[i] == STATUS_INVALID;
    return disagreement(first, i, tighter, i);
}

bool auditor_finish(Auditor *auditor, Audit *audit) {
    Engine *engine = auditor->engine;
    const Plan *plan = &engine->job->plan;
    engine->count = auditor->count;
    memcpy(engine->points, auditor->points, auditor->count * sizeof *auditor->points);
    if (!engine_solve(engine, true))
        return false;
    *audit = (Audit){auditor->count, 0, ""};
    for (int r = 0; r < plan->result_names.count; r++)
        for (size_t i = 0; *plan->result_names.items[r] && i < auditor->count; i++) {
            double error = error_of(&auditor->results[r], &engine->results[r], i);
            if (error > audit->worst)
                *audit = (Audit){auditor->count, error, plan->result_names.items[r]};
        }
    if (audit->worst > plan->tolerance)
        note(plan->notes,
             "warning: a tighter solve changes %s by %.1e of its size, which is more than the "
             "tolerance of %g; try a smaller --tol",
             audit->quantity, audit->worst, plan->tolerance);
    return true;
}

void auditor_restore(const Auditor *auditor, double limit) {
    Engine *engine = auditor->engine;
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
