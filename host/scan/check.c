/* Validates a scan without computing its outputs, and says how it was understood. */
#include "analysis/tangent.h"
#include "expr/transform.h"
#include "model/describe.h"
#include "model/structure.h"
#include "scan/outputs.h"
#include "scan/tasks.h"

#include <math.h>

/* Uninfected states that the infection's growth does not feel are left out if they are a guess. */
static bool plan_free_nodes(Job *job, Node *nodes) {
    Model *model = job->model;
    Linear linear = linearise(model, model->infected, model->infected);
    StateSet wanted = all_states(model) & ~model->infected;
    for (int attempt = 0; model->infected && attempt < 2; attempt++) {
        if (plan_free_values(&job->plan, wanted, nodes)) {
            for (int i = 0; i < model->states.count; i++)
                nodes[i] = has_state(wanted, i) ? nodes[i] : NO_NODE;
            return true;
        }
        wanted = linear_states_used(model, &linear);
    }
    return false;
}

/* Best effort: a model can be checked on a machine without a device. */
static void find_free_values(const Scan *scan, const Bench *bench, double *values) {
    Error ignored;
    Bench quiet = {bench->device, NULL, NULL, bench->notes, &ignored, NULL};
    Job job;
    Engine engine = {0};
    Node nodes[MAX_STATES];
    bool done = job_begin(&job, scan, bench->notes, &ignored) && scan_varied_count(scan) == 0 &&
                !has_groups(job.model) && plan_free_nodes(&job, nodes) && job_bind(&job) &&
                engine_open(&engine, &job, &quiet);
    engine.count = 1;
    done = done && engine_solve(&engine, false);
    for (int i = 0; i < MAX_STATES; i++) {
        values[i] = NAN;
        if (done && i < job.model->states.count && nodes[i] != NO_NODE)
            evaluate(job.plan.graph,
                     substitute(job.plan.graph, nodes[i], OP_PARAMETER, job.parameters),
                     &engine.columns, 1, &values[i]);
    }
    engine_close(&engine);
    job_free(&job);
}

static void describe_factors(const Sampling *sampling, Text *report) {
    const Design *design = &sampling->design;
    text_add(report, "\nFactors (");
    design_describe(design, report);
    text_add(report, "):\n");
    for (int f = 0; f < design->factor_count; f++) {
        const Law *law = &sampling->laws[f];
        double low = INFINITY, high = -INFINITY;
        for (size_t i = 0; !is_study(design) && i < design->samples; i++)
            range_include(&low, &high, sampling->columns[f][i]);
        text_add(report, "  %s: ", design->factors[f].name);
        if (is_study(design))
            text_add(report, "%s, median %g, 95%% from %g to %g\n", design->factors[f].law_text,
                     law_quantile(law, 0.5), law_quantile(law, 0.025), law_quantile(law, 0.975));
        else
            text_add(report, "from %g to %g\n", low, high);
    }
}

static void describe_requests(const Job *job, Text *report) {
    const Scan *scan = job->scan;
    if (scan->sampling.design.kind)
        describe_factors(&scan->sampling, report);
    if (scan->axes.count)
        text_add(report, "\nAxes (%zu points):\n", job_points(job));
    for (int a = 0; a < scan->axes.count; a++) {
        const Axis *axis = &scan->axes.items[a];
        text_add(report, "  %s: %zu value%s from %g to %g%s\n", axis->name, axis->count,
                 axis->count == 1 ? "" : "s", axis_value(axis, 0),
                 axis_value(axis, axis->count - 1), axis->logarithmic ? ", log scale" : "");
    }
    if (job->requests.count)
        text_add(report, "\nOutputs:\n");
    for (int i = 0; i < job->requests.count; i++) {
        const Request *request = &job->requests.items[i];
        const Entry *own = entry_find(job->model->outputs, request->formula.text);
        text_add(report, "  %s = %s\n", request->name,
                 own ? own->phrase.text : request->formula.text);
    }
}

/* The model's own outputs are checked even when the scan asks for others. */
static bool check_outputs(Job *job) {
    RequestList defaults = default_requests(job->model, false);
    job->requests = defaults;
    if (job->scan->outputs.count) {
        if (!plan_outputs(job))
            return false;
        job->requests = job->scan->outputs;
    }
    return plan_outputs(job) && job_bind(job);
}

static bool describe(const Job *job, const Bench *bench, Text *report) {
    /* Binding has changed how the job's own graph simplifies. */
    Model *model = scan_read_model(job->scan, "", bench->error);
    if (!model)
        return false;
    double *parameters = NEW(&model->graph.arena, double, model->parameters.count),
           free_values[MAX_STATES];
    for (int i = 0; i < model->parameters.count; i++) {
        Term term = term_of(job->plan.graph, job->parameters[i]);
        parameters[i] = term.op == OP_CONSTANT ? term.value : NAN;
    }
    find_free_values(job->scan, bench, free_values);
    describe_model(model, parameters, free_values, report);
    describe_requests(job, report);
    model_free(model);
    return true;
}

static void warn_of_ranges(const Job *job) {
    for (int g = 0; g < job->guards.count; g++)
        if (job->guards.items[g].holds == ZERO)
            note(&job->notes, "warning: %s", job->guards.items[g].why);
}

bool check_scan(const Scan *scan, const Bench *bench, Text *report) {
    Job job;
    bool done = job_begin(&job, scan, bench->notes, bench->error) && check_outputs(&job) &&
                describe(&job, bench, report);
    if (done)
        warn_of_ranges(&job);
    job_free(&job);
    return done;
}
