#include "scan/job.h"

#include "analysis/needs.h"
#include "analysis/outbreak.h"
#include "expr/evaluate.h"
#include "expr/transform.h"
#include "model/pitfalls.h"
#include "scan/outputs.h"
#include "store/indices.h"

#include <math.h>

enum { GUARD_SAMPLES = 64 };

static void say_once(const char *text, void *user) {
    Job *job = user;
    if (name_add_once(&job->model->graph.arena, &job->said, text))
        note(job->listener, "%s", text);
}

bool job_begin(Job *job, const Scan *scan, const Notes *listener, Error *error) {
    *job = (Job){.scan = scan, .notes = {say_once, job}, .listener = listener};
    Model *model = job->model = scan_read_model(scan, "", error);
    if (!model)
        return false;
    job->plan = (Plan){model, &model->graph, error, &job->notes, .tolerance = scan_tolerance(scan)};
    job->share = share_of(scan->shard, scan->shards, job_points(job));
    job->sampler = sampler_new(&model->graph.arena, &scan->sampling);
    job->parameters = NEW(&model->graph.arena, Node, model->parameters.count);
    warn_of_pitfalls(model, &job->notes);
    add_model_guards(model, &job->guards);
    job->plan.model_guards = job->guards;
    job->plan.definitions = NEW(&model->graph.arena, Node, model->parameters.count);
    job->plan.overrides = NEW(&model->graph.arena, int, model->parameters.count);
    return scan_bind(scan, model, job->parameters, error) &&
           scan_definitions(scan, model, job->plan.definitions, error);
}

void job_free(Job *job) {
    model_free(job->model);
    job->model = NULL;
}

static void bind(const Job *job, Node *node) {
    *node = substitute(job->plan.graph, *node, OP_PARAMETER, job->parameters);
}

/* Drops the guards that hold everywhere. */
static GuardList bound_guards(const Job *job, const GuardList *guards) {
    GuardList kept = {0};
    for (int i = 0; i < guards->count; i++) {
        Guard guard = guards->items[i];
        bind(job, &guard.holds);
        add_guard(job->model, &kept, guard);
    }
    return kept;
}

/* `open` marks the samples that have passed all earlier guards. */
static bool check_guards(const Job *job, const GuardList *guards, const Columns *columns,
                         bool *open) {
    for (int g = 0; g < guards->count; g++) {
        const Guard *guard = &guards->items[g];
        if (node_uses(job->plan.graph, guard->holds, USES(OP_RESULT)) ||
            (axes_of(&job->plan, guard->holds, NULL) & TRIAL_AXES))
            continue;
        double holds[GUARD_SAMPLES];
        evaluate(job->plan.graph, guard->holds, columns, GUARD_SAMPLES, holds);
        int passed = 0, failed = 0;
        for (int i = 0; i < GUARD_SAMPLES; i++) {
            failed += open[i] && holds[i] == 0;
            open[i] &= holds[i] > 0;
            passed += open[i];
        }
        if (guard->place && failed > 0 && passed == 0)
            return FAIL_AT(job->plan.error, guard->place, "%s", guard->why);
    }
    return true;
}

/* A model that contradicts itself wherever it is tried is refused before anything is computed. */
static bool check_on_samples(const Job *job) {
    Arena *arena = &job->model->graph.arena;
    double **axes = NEW(arena, double *, scan_varied_count(job->scan));
    size_t points[GUARD_SAMPLES];
    bool valid[GUARD_SAMPLES];
    for (int i = 0; i < scan_varied_count(job->scan); i++)
        axes[i] = NEW(arena, double, GUARD_SAMPLES);
    for (size_t i = 0; i < GUARD_SAMPLES; i++) {
        points[i] = job_sample(job, i, GUARD_SAMPLES);
        valid[i] = true;
    }
    job_coordinates(job, points, GUARD_SAMPLES, axes);
    const Columns columns = {.axes = axes};
    bool passes = check_guards(job, &job->guards, &columns, valid);
    for (int s = 0; passes && s < job->plan.solves.count; s++) {
        bool open[GUARD_SAMPLES];
        for (int i = 0; i < GUARD_SAMPLES; i++)
            open[i] = valid[i];
        passes = check_guards(job, &job->plan.solves.items[s].guards, &columns, open);
    }
    return passes;
}

bool job_bind(Job *job) {
    finish_outbreaks(&job->plan);
    job->plan.graph->keeps_nan = true;
    job->guards = bound_guards(job, &job->guards);
    for (int s = 0; s < job->plan.solves.count; s++) {
        Solve *solve = &job->plan.solves.items[s];
        solve->guards = bound_guards(job, &solve->guards);
        for (int i = 0; i < solve->inputs.count; i++)
            bind(job, &solve->inputs.items[i]);
    }
    NodeList values = {0};
    for (int o = 0; o < job->outputs.count; o++)
        for (int e = 0; e < output_elements(&job->outputs.items[o]); e++)
            for (int part = 0; part < output_parts(&job->outputs.items[o]); part++) {
                Node *value = &job->formulas.items[o].elements[e].parts[part];
                bind(job, value);
                PUSH(&job->plan.graph->arena, values, *value);
            }
    if (values.count) /* a job without outputs is run for its solves */
        drop_unneeded(&job->plan, values.items, values.count);
    return check_on_samples(job);
}

static bool check_options(const Job *job) {
    const Scan *scan = job->scan;
    if (scan->tolerance != 0 && scan->tolerance < job->plan.tolerance)
        note(&job->notes, "warning: single precision cannot reach a tolerance of %g, so it is %g",
             scan->tolerance, job->plan.tolerance);
    if (scan->shards && (scan->shards > job_points(job) || scan_varied_count(scan) == 0))
        return FAIL_INPUT(job->plan.error, "the scan has %zu point%s, too few for %zu shards",
                          job_points(job), job_points(job) == 1 ? "" : "s", scan->shards);
    return true;
}

static void advise_on_study(const Job *job) {
    const Design *design = &job->scan->sampling.design;
    if (design->kind == DESIGN_SOBOL && (design->samples & (design->samples - 1)))
        note(&job->notes,
             "a Sobol study is more accurate with a power of 2 as its number of samples");
    for (int o = 0; is_study(design) && o < job->outputs.count; o++)
        if (!has_indices(design, &job->outputs.items[o]))
            note(&job->notes,
                 "warning: %s gets no indices, since it is complex or has over %d elements; ask "
                 "for a part, as in abs(multipliers[1])",
                 job->outputs.items[o].name, LONGEST_STUDIED_VECTOR);
}

bool job_prepare(Job *job, const Scan *scan, const Notes *listener, Error *error) {
    if (!job_begin(job, scan, listener, error))
        return false;
    job->plan.is_single = scan->is_single;
    if (!check_options(job))
        return false;
    job->requests = scan->outputs.count ? scan->outputs : default_requests(job->model, true);
    if (!plan_outputs(job) || !job_bind(job))
        return false;
    advise_on_study(job);
    return true;
}

bool job_needs_device(const Job *job) {
    for (int s = 0; s < job->plan.solves.count; s++)
        if (job->plan.solves.items[s].recipe.source)
            return true;
    return false;
}

size_t job_points(const Job *job) {
    if (job->scan->sampling.design.kind)
        return design_points(&job->scan->sampling.design);
    return layout_points(
        &(Layout){.axes = job->scan->axes.items, .axis_count = job->scan->axes.count});
}

/* One from each of `count` equal stretches, at a place that follows no axis. */
size_t spread_sample(size_t total, size_t which, size_t count) {
    double stretch = (double)total / (double)count;
    double first = floor((double)which * stretch), end = floor((double)(which + 1) * stretch);
    double share = (arbitrary_number((int)which) - 0.3) / 0.6;
    return (size_t)fmin(first + floor(share * (end - first)), (double)total - 1);
}

size_t job_sample(const Job *job, size_t which, size_t count) {
    return spread_sample(job_points(job), which, count);
}

/* Consecutive points, the usual case, need no division, and a new value on one axis only. */
void job_coordinates(const Job *job, const size_t *points, size_t count, double *const *axes) {
    if (job->scan->sampling.design.kind)
        sampler_fill(&job->sampler, points, count, axes);
    size_t stride = 1;
    for (int a = job->scan->axes.count - 1; a >= 0; a--) {
        const Axis *axis = &job->scan->axes.items[a];
        size_t index = 0, within = 0;
        double value = 0;
        for (size_t i = 0; i < count; i++) {
            if (i == 0 || points[i] != points[i - 1] + 1) {
                index = points[i] / stride % axis->count;
                within = points[i] % stride;
                value = axis_value(axis, index);
            } else if (++within == stride) {
                within = 0;
                index = index + 1 == axis->count ? 0 : index + 1;
                value = axis_value(axis, index);
            }
            axes[a][i] = value;
        }
        stride *= axis->count;
    }
}
