/* What a run would take, from timing a sample of its points. */
#include "base/number.h"
#include "device/product.h"
#include "scan/precision.h"
#include "scan/stored.h"
#include "scan/tasks.h"
#include "store/room.h"

#include <math.h>

/* Neighbours share a work-item in a real run, so the sample is made of short rows. */
enum { ROW = 16, FIRST_SAMPLE = 256 };

static const double enough_seconds = 0.1;

static bool time_sample(Engine *engine, size_t count, double *seconds) {
    const Job *job = engine->job;
    size_t rows = (count + ROW - 1) / ROW, total = job_points(job);
    engine->count = count;
    for (size_t i = 0; i < count; i++)
        engine->points[i] = count == total ? i : (job_sample(job, i / ROW, rows) + i % ROW) % total;
    for (int s = 0; s < job->plan.solves.count; s++)
        engine->states[s] = (SolveState){.results = engine->states[s].results,
                                         .distinct = engine->states[s].distinct};
    int kernels = device_kernel_count(*engine->bench->device);
    double began = clock_seconds();
    if (!compute_outputs(engine))
        return false;
    *seconds = clock_seconds() - began;
    /* Some kernels are compiled at their first point, which a run does only once. */
    return kernels == device_kernel_count(*engine->bench->device) ||
           time_sample(engine, count, seconds);
}

static double extrapolate(const Engine *engine, double seconds) {
    double solving = 0, sampled = (double)engine->count;
    for (int s = 0; s < engine->job->plan.solves.count; s++) {
        seconds -= engine->states[s].seconds;
        solving += engine->states[s].seconds * (double)engine->states[s].distinct / sampled;
    }
    return solving + seconds * (double)job_points(engine->job) / sampled;
}

static void add_amount(Text *report, double amount, const double *sizes, const char *const *units,
                       int count) {
    int unit = 0;
    while (unit + 1 < count && amount >= sizes[unit + 1])
        unit++;
    text_add(report, "about %.*f %s", amount < 10 * sizes[unit] ? 1 : 0, amount / sizes[unit],
             units[unit]);
}

/* Only a model with groups, or a large one, has a choice of routes. */
static void add_routes(const Engine *engine, Text *report) {
    const Plan *plan = &engine->job->plan;
    NameList lines = {0};
    for (int s = 0; s < plan->solves.count; s++) {
        const Solve *solve = &plan->solves.items[s];
        if (!solve->recipe.source || (!solve->route && !has_groups(plan->model)))
            continue;
        const char *name = plan->result_names.items[solve->results.items[0]];
        const char *line = arena_format(&plan->graph->arena, "route:  %s: %s%s",
                                        *name ? name : "a search's trials",
                                        solve->route ? solve->route : "in registers",
                                        solve->route && ends_with(solve->route, " by ")
                                            ? device_multiplier(*engine->bench->device)
                                            : "");
        if (name_add_once(&plan->graph->arena, &lines, line))
            text_add(report, "%s\n", line);
    }
}

static bool estimate(Engine *engine, Text *report) {
    static const double bytes[] = {1e3, 1e6, 1e9, 1e12}, times[] = {1, 60, 3600, 86400};
    static const char *const byte_units[] = {"kB", "MB", "GB", "TB"}, *const time_units[] = {
                                                                          "s", "min", "h", "days"};
    double seconds = 0;
    size_t first = engine->job->plan.model->is_oversize ? ROW : FIRST_SAMPLE;
    for (size_t count = first; seconds < enough_seconds && engine->count < engine->capacity;
         count *= 4)
        if (!time_sample(engine, count < engine->capacity ? count : engine->capacity, &seconds))
            return false;
    Layout layout = job_layout(engine->job);
    text_add(report, "points: %zu\nfile:   ", layout_points(&layout));
    add_amount(report, layout_bytes(&layout), bytes, byte_units, (int)COUNT_OF(bytes));
    text_add(report, " (%.0f bytes)\ntime:   ", layout_bytes(&layout));
    add_amount(report, extrapolate(engine, seconds) / fmax((double)layout.share.count, 1), times,
               time_units, (int)COUNT_OF(times));
    text_add(report, " on %s, from %zu points\n", engine_device_name(engine), engine->count);
    add_routes(engine, report);
    return true;
}

bool estimate_scan(const Scan *scan, const Bench *bench, Text *report) {
    Job job;
    Engine engine = {0};
    bool done = job_prepare(&job, scan, bench->notes, bench->error) &&
                engine_open(&engine, &job, bench) && estimate(&engine, report);
    engine_close(&engine);
    job_free(&job);
    return done;
}
