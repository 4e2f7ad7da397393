/* A whole scan, tile by tile, into a result file. */
#include "base/number.h"
#include "scan/audit.h"
#include "scan/sensitivity.h"
#include "scan/tasks.h"
#include "store/report.h"

#include <math.h>
#include <stdlib.h>

enum { FIRST_TILE = 1024 };

/* Tiles grow until they take this long, so that the progress of a slow scan shows too. */
static const double tile_seconds = 0.5;

typedef struct {
    size_t counts[STATUS_COUNT];
    double low, high;
} Tally;

static void count_tile(const Engine *engine, Tally *tallies) {
    for (int o = 0; o < engine->job->outputs.count; o++) {
        const Output *output = &engine->job->outputs.items[o];
        const OutputBlock *block = &engine->blocks[o];
        Tally tally = tallies[o];
        for (size_t i = 0; i < engine->count; i++)
            tally.counts[block->status[i]]++;
        for (size_t i = 0;
             !output->is_complex && i < engine->count * (size_t)output_elements(output); i++)
            range_include(&tally.low, &tally.high, block->parts[PART_RE][i]);
        tallies[o] = tally;
    }
}

typedef struct {
    Engine engine;
    Writer *writer;
    Auditor auditor;
    Audit audit;
    Tally *tallies;
    double storing_seconds;
} Run;

/* FLOQSCAN_TILE lets tests show that no result depends on it. */
static size_t largest_tile(const Engine *engine) {
    const char *text = getenv("FLOQSCAN_TILE");
    size_t asked = text ? strtoul(text, NULL, 10) : 0;
    return asked && asked < engine->capacity ? asked : engine->capacity;
}

static bool store_tile(Run *run) {
    const Engine *engine = &run->engine;
    Error *error = engine->bench->error;
    double began = clock_seconds();
    bool stored =
        writer_put(run->writer, engine->done, engine->count, engine->blocks, error) &&
        writer_put_factors(run->writer, engine->done, engine->count, engine->columns.axes, error);
    run->storing_seconds += clock_seconds() - began;
    return stored;
}

static bool compute_tiles(Run *run) {
    Engine *engine = &run->engine;
    size_t total = job_points(engine->job), largest = largest_tile(engine);
    for (size_t size = FIRST_TILE; engine->done < total;) {
        double began = clock_seconds();
        size = size < largest ? size : largest;
        engine->count = block_length(engine->done, total, size);
        for (size_t i = 0; i < engine->count; i++)
            engine->points[i] = engine->done + i;
        if (!engine_solve(engine, false))
            return false;
        auditor_keep(&run->auditor);
        engine_outputs(engine);
        count_tile(engine, run->tallies);
        if (!store_tile(run))
            return false;
        engine->done += engine->count;
        size *= clock_seconds() - began < tile_seconds / 2 ? 4 : 1;
        if (!engine_pulse(engine))
            return false;
    }
    return true;
}

static void summarise_output(const Output *output, const Tally *tally, Text *summary) {
    text_add(summary, "%s:", output->name);
    if (tally->low <= tally->high)
        text_add(summary, " %.6g to %.6g%s%s;", tally->low, tally->high, *output->unit ? " " : "",
                 output->unit);
    const char *separator = " ";
    for (Status status = 0; status < STATUS_COUNT; status++)
        if (tally->counts[status]) {
            text_add(summary, "%s%zu %s", separator, tally->counts[status], status_name(status));
            separator = ", ";
        }
    text_add(summary, "\n");
}

static void summarise(const Run *run, double seconds, Text *summary) {
    const Engine *engine = &run->engine;
    const Job *job = engine->job;
    text_add(summary, "%zu point%s in %.2f s on %s\n", engine->done, engine->done == 1 ? "" : "s",
             seconds, engine_device_name(engine));
    if (is_study(&job->scan->sampling.design))
        text_add(summary, "sampling, estimation and writing: %.2f s\n",
                 engine->placing_seconds + run->storing_seconds);
    for (int o = 0; o < job->outputs.count; o++)
        summarise_output(&job->outputs.items[o], &run->tallies[o], summary);
    text_add(summary, "audit: %zu solved again; worst disagreement %.1e (tolerance %g)\n",
             run->audit.points, run->audit.worst, job->plan.tolerance);
}

static bool finish_file(Run *run) {
    Error *error = run->engine.bench->error;
    double began = clock_seconds();
    if (!store_indices(run->engine.job, run->writer, error))
        return false;
    bool finished = writer_finish(run->writer, &run->audit, error);
    run->writer = NULL;
    run->storing_seconds += clock_seconds() - began;
    return finished;
}

static bool compute(Run *run, Text *summary) {
    Engine *engine = &run->engine;
    double began = clock_seconds();
    run->auditor = auditor_new(engine);
    run->tallies = NEW(&engine->arena, Tally, engine->job->outputs.count);
    for (int o = 0; o < engine->job->outputs.count; o++)
        run->tallies[o] = (Tally){.low = INFINITY, .high = -INFINITY};
    if (!compute_tiles(run) || !auditor_finish(&run->auditor, &run->audit) || !finish_file(run))
        return false;
    summarise(run, clock_seconds() - began, summary);
    return true;
}

/* What the points say as a whole: the spread of draws, or the ranking of a study. */
static bool summarise_design(const char *path, Text *summary, Error *error) {
    Reader *reader = reader_open(path, error);
    if (!reader)
        return false;
    const Layout *layout = reader_layout(reader);
    bool read = report_ranking(reader, false, summary, error);
    for (int o = 0; read && !is_study(&layout->design) && o < layout->output_count; o++) {
        Text spread = {0};
        read = report_spread(reader, o, "  ", &spread, error);
        if (spread.length)
            text_add(summary, "spread of %s:\n%s", layout->outputs[o].name, spread.data);
        text_free(&spread);
    }
    reader_close(reader);
    return read;
}

static bool write_result(Job *job, const Bench *bench, const char *path, bool replace,
                         Text *summary) {
    Layout layout = job_layout(job);
    Run run = {.writer = writer_open(path, replace, &layout, bench->error)};
    bool done = run.writer && engine_open(&run.engine, job, bench);
    layout.device = done ? engine_device_name(&run.engine) : "";
    done = done && compute(&run, summary) &&
           (!layout.design.kind || summarise_design(path, summary, bench->error));
    engine_close(&run.engine);
    writer_discard(run.writer);
    text_add(summary, "result: %s\n", path);
    return done;
}

bool run_scan(const Scan *scan, const Bench *bench, const char *path, bool replace, Text *summary) {
    Job job;
    bool done = job_prepare(&job, scan, bench->notes, bench->error) &&
                write_result(&job, bench, path, replace, summary);
    job_free(&job);
    return done;
}
