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
                                     const PointValues *point, const char *parameter) {
    RequestList all = {0};
    for (int o = 0; o < point->count; o++)
        PUSH(arena, all, requests->items[o]);
    for (int o = 0; o < point->count; o++) {
        const char *formula =
            arena_format(arena, "elasticity(%s, %s)", requests->items[o].formula.text, parameter);
        if (is_single_number(&point->outputs[o]))
            PUSH(arena, all,
                 (Request){formula, phrase_from_flag(arena, "--elasticities", formula)});
    }
    return all;
}

static bool add_parameter(const Job *job, const Bench *bench, const char *name, Arena *arena,
                          LocalStudy *study) {
    Arena scratch = {0};
    Scan scan = *job->scan;
    PointValues found;
    scan.outputs = with_elasticities(&scratch, &job->requests, &study->point, name);
    bool done = evaluate_point(&scan, bench, &scratch, &found);
    for (int o = 0, next = study->point.count; done && o < study->point.count; o++) {
        if (!is_single_number(&study->point.outputs[o]))
            continue;
        const OutputBlock *block = &found.blocks[next++];
        PUSH(arena, study->elasticities[o],
             (Elasticity){name, *block->parts[PART_RE] + 0.0, (Status)*block->status});
    }
    arena_free(&scratch);
    return done;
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
    const Bench quiet = {bench->device, bench->on_progress, bench->user, &job->notes, bench->error};
    study->elasticities = NEW(arena, ElasticityList, study->point.count);
    for (int p = 0; p < job->model->parameters.count; p++) {
        double value = fingerprint(job->plan.graph, job->parameters[p]);
        const char *name = arena_format(arena, "%s", job->model->parameters.items[p].name);
        if (value != 0 && !isinf(value) && !add_parameter(job, &quiet, name, arena, study))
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
