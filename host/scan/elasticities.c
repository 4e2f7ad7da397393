/* A local study: the elasticity of each output by each parameter. Every parameter gets a job of its
 * own, so that a model with thousands stays within the limits of a plan. */
#include "scan/tasks.h"

#include "store/indices.h"

#include <math.h>

static bool is_single_number(const Output *output) {
    return !output->length && !output->is_complex;
}

/* After the outputs themselves, to which others may refer by name. */
static RequestList with_elasticities(Arena *arena, const RequestList *requests,
                                     const PointValues *point, const char *parameter,
                                     bool is_shifted) {
    RequestList all = {0};
    for (int o = 0; o < point->count; o++)
        PUSH(arena, all, requests->items[o]);
    for (int o = 0; o < point->count; o++) {
        const char *formula =
            arena_format(arena, "elasticity((%s)*%s, %s)", requests->items[o].formula.text,
                         is_shifted ? parameter : "1", parameter);
        if (is_single_number(&point->outputs[o]))
            PUSH(arena, all,
                 (Request){formula, phrase_from_flag(arena, "--elasticities", formula)});
    }
    return all;
}

/* Fills in the last elasticity of each output, where that is still ill_conditioned. One that is too
 * near zero for its own digits is shifted by 1, and so found to the accuracy of that. */
static bool find_elasticities(const Job *job, const Bench *bench, const char *name, bool is_shifted,
                              LocalStudy *study, bool *is_settled) {
    Arena scratch = {0};
    Scan scan = *job->scan;
    PointValues found;
    scan.outputs = with_elasticities(&scratch, &job->requests, &study->point, name, is_shifted);
    bool done = evaluate_point(&scan, bench, &scratch, &found);
    *is_settled = true;
    for (int o = 0, next = study->point.count; done && o < study->point.count; o++) {
        if (!is_single_number(&study->point.outputs[o]))
            continue;
        const OutputBlock *block = &found.blocks[next++];
        Elasticity *last = &study->elasticities[o].items[study->elasticities[o].count - 1];
        double value = *block->parts[PART_RE];
        value = is_shifted ? round((value - 1) / DERIVATIVE_ACCURACY) * DERIVATIVE_ACCURACY : value;
        if (last->status == STATUS_ILL_CONDITIONED)
            *last = (Elasticity){name, value == 0 ? 0 : value, (Status)*block->status};
        *is_settled &= last->status != STATUS_ILL_CONDITIONED;
    }
    arena_free(&scratch);
    return done;
}

static bool add_parameter(const Job *job, const Bench *bench, const char *name, Arena *arena,
                          LocalStudy *study) {
    Bench quiet = *bench;
    quiet.notes = NULL;
    bool is_settled = false;
    for (int o = 0; o < study->point.count; o++)
        if (is_single_number(&study->point.outputs[o]))
            PUSH(arena, study->elasticities[o], (Elasticity){name, NAN, STATUS_ILL_CONDITIONED});
    return find_elasticities(job, &quiet, name, false, study, &is_settled) &&
           (is_settled || find_elasticities(job, &quiet, name, true, study, &is_settled));
}

static void rank(Arena *arena, ElasticityList *list) {
    double *values = NEW(arena, double, list->count);
    Elasticity *ranked = NEW(arena, Elasticity, list->count);
    for (int i = 0; i < list->count; i++)
        values[i] = list->items[i].value;
    const int *order = rank_by_size(arena, values, list->count);
    for (int i = 0; i < list->count; i++)
        ranked[i] = list->items[order[i]];
    list->items = ranked;
}

/* A share of zero or of infinity is no change, so those parameters are left out. */
static bool add_parameters(const Job *job, const Bench *bench, Arena *arena, LocalStudy *study) {
    study->elasticities = NEW(arena, ElasticityList, study->point.count);
    for (int p = 0; p < job->model->parameters.count; p++) {
        double value = fingerprint(job->plan.graph, job->parameters[p]);
        const char *name = arena_format(arena, "%s", job->model->parameters.items[p].name);
        if (value != 0 && !isinf(value) && !add_parameter(job, bench, name, arena, study))
            return false;
    }
    for (int o = 0; o < study->point.count; o++) {
        rank(arena, &study->elasticities[o]);
        if (!is_single_number(&study->point.outputs[o]))
            note(bench->notes,
                 "%s gets no elasticities, since it is not one real number; ask for a part of it",
                 study->point.outputs[o].name);
    }
    return true;
}

bool study_locally(const Scan *scan, const Bench *bench, Arena *arena, LocalStudy *study) {
    Job job;
    bool done = job_prepare(&job, scan, bench->notes, bench->error) &&
                evaluate_job(&job, bench, arena, &study->point) &&
                add_parameters(&job, bench, arena, study);
    job_free(&job);
    return done;
}
