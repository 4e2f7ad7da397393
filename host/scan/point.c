/* The outputs at a single point. */
#include "scan/audit.h"
#include "scan/precision.h"
#include "scan/tasks.h"

#include <string.h>

/* Here the audit covers every value, so one that is this many tolerances off can be withheld. */
static const double withheld_beyond = 10;

bool refuse_axes(const Scan *scan, Error *error) {
    return scan_varied_count(scan) == 0 ||
           FAIL_INPUT(
               error,
               "this works at one point, but %s is %s; give it a value with --set, or use run",
               scan_varied_name(scan, 0), scan->axes.count ? "an axis" : "varied");
}

static bool compute_point(Engine *engine) {
    engine->count = 1;
    if (engine->arithmetic != IN_DOUBLE) /* every value is checked as it is */
        return compute_outputs(engine);
    Auditor auditor = auditor_new(&engine->arena, engine->job);
    Audit audit;
    if (!auditor_finish(&auditor, engine, &audit))
        return false;
    auditor_restore(&auditor, engine, withheld_beyond * engine->job->plan.tolerance);
    engine_outputs(engine);
    return true;
}

static PointValues copy_values(const Engine *engine, Arena *arena) {
    int count = engine->job->outputs.count;
    PointValues values = {NEW(arena, Output, count), NEW(arena, OutputBlock, count), count};
    for (int o = 0; o < count; o++) {
        Output *output = &values.outputs[o];
        *output = engine->job->outputs.items[o];
        output->name = arena_format(arena, "%s", output->name);
        output->expression = arena_format(arena, "%s", output->expression);
        output->unit = arena_format(arena, "%s", output->unit);
        values.blocks[o] = block_new(arena, output, 1);
        *values.blocks[o].status = *engine->blocks[o].status;
        for (int part = 0; part < output_parts(output); part++)
            memcpy(values.blocks[o].parts[part], engine->blocks[o].parts[part],
                   (size_t)output_elements(output) * sizeof(double));
    }
    return values;
}

bool evaluate_job(Job *job, const Bench *bench, Arena *arena, PointValues *values) {
    Engine engine = {0};
    bool done = refuse_axes(job->scan, bench->error) && engine_open(&engine, job, bench) &&
                compute_point(&engine);
    if (done)
        *values = copy_values(&engine, arena);
    engine_close(&engine);
    return done;
}

bool evaluate_point(const Scan *scan, const Bench *bench, Arena *arena, PointValues *values) {
    Job job;
    bool done = job_prepare(&job, scan, bench->notes, bench->error) &&
                evaluate_job(&job, bench, arena, values);
    job_free(&job);
    return done;
}
