/* A whole scan, tile by tile, into a result file. */
#include "base/number.h"
#include "scan/audit.h"
#include "scan/tasks.h"
#include "store/writer.h"

#include <math.h>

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

static bool compute_tiles(Engine *engine, Writer *writer, Auditor *auditor, Tally *tallies) {
    size_t total = job_points(engine->job);
    for (size_t size = FIRST_TILE; engine->done < total;) {
        double began = clock_seconds();
        size = size < engine->capacity ? size : engine->capacity;
        engine->count = block_length(engine->done, total, size);
        for (size_t i = 0; i < engine->count; i++)
            engine->points[i] = engine->done + i;
        if (!engine_solve(engine, false))
            return false;
        auditor_keep(auditor);
        engine_outputs(engine);
        count_tile(engine, tallies);
        if (!writer_put(writer, engine->done, engine->count, engine->blocks, engine->bench->error))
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

static void summarise(const Engine *engine, const Tally *tallies, const Audit *audit,
                      double seconds, Text *summary) {
    const Job *job = engine->job;
    text_add(summary, "%zu point%s in %.2f s on %s\n", engine->done, engine->done == 1 ? "" : "s",
             seconds, engine_device_name(engine));
    for (int o = 0; o < job->outputs.count; o++)
        summarise_output(&job->outputs.items[o], &tallies[o], summary);
    text_add(summary, "audit: %zu solved again; worst disagreement %.1e (tolerance %g)\n",
             audit->points, audit->worst, job->plan.tolerance);
}

static bool compute(Engine *engine, Writer *writer, Audit *audit, Text *summary) {
    double began = clock_seconds();
    Auditor auditor = auditor_new(engine);
    Tally *tallies = NEW(&engine->arena, Tally, engine->job->outputs.count);
    for (int o = 0; o < engine->job->outputs.count; o++)
        tallies[o] = (Tally){.low = INFINITY, .high = -INFINITY};
    if (!compute_tiles(engine, writer, &auditor, tallies) || !auditor_finish(&auditor, audit))
        return false;
    summarise(engine, tallies, audit, clock_seconds() - began, summary);
    return true;
}

static bool write_result(Job *job, const Bench *bench, const char *path, bool replace,
                         Text *summary) {
    Layout layout = job_layout(job);
    Writer *writer = writer_open(path, replace, &layout, bench->error);
    if (!writer)
        return false;
    Engine engine;
    Audit audit;
    bool done = engine_open(&engine, job, bench) && compute(&engine, writer, &audit, summary);
    layout.device = engine_device_name(&engine);
    engine_close(&engine);
    if (!done)
        writer_discard(writer);
    text_add(summary, "result: %s\n", path);
    return done && writer_finish(writer, &audit, bench->error);
}

bool run_scan(const Scan *scan, const Bench *bench, const char *path, bool replace, Text *summary) {
    Job job;
    bool done = job_prepare(&job, scan, bench->notes, bench->error) &&
                write_result(&job, bench, path, replace, summary);
    job_free(&job);
    return done;
}
