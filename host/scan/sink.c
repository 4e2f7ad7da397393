#include "scan/sink.h"

#include "scan/sensitivity.h"
#include "store/report.h"

#include <math.h>

bool sink_open(Sink *sink, Job *job, Layout *layout, const char *path, bool replace, Error *error) {
    *sink = (Sink){.job = job, .layout = layout, .path = path};
    sink->places = places_new(&sink->arena, job, layout);
    sink->outcomes = NEW(&sink->arena, Outcomes, layout->output_count);
    for (int o = 0; o < layout->output_count; o++)
        sink->outcomes[o] = (Outcomes){.low = INFINITY, .high = -INFINITY};
    sink->writer = writer_open(path, replace, layout, error);
    return sink->writer != NULL;
}

void sink_close(Sink *sink) {
    writer_discard(sink->writer);
    arena_free(&sink->arena);
}

bool sink_credit(Sink *sink, const char *device) {
    if (!name_add_once(&sink->arena, &sink->devices, device))
        return false;
    sink->layout->device = device_credits(&sink->arena, &sink->devices);
    return true;
}

static void count_outcomes(Outcomes *total, const Output *output, const OutputBlock *block,
                           size_t points) {
    Outcomes outcomes = *total;
    for (size_t i = 0; i < points; i++)
        outcomes.counts[block->status[i]]++;
    for (size_t i = 0; !output->is_complex && i < points * (size_t)output_elements(output); i++)
        range_include(&outcomes.low, &outcomes.high, block->parts[PART_RE][i]);
    *total = outcomes;
}

/* They follow from the points' numbers, so neither a journal nor a rank has to pass them on. */
static bool put_factors(Sink *sink, Stretch points, Error *error) {
    Places *places = &sink->places;
    for (size_t done = 0; sink->layout->design.kind && done < points.count;
         done += places->capacity) {
        Stretch part = {points.first + done, block_length(done, points.count, places->capacity)};
        places_fill(places, part);
        if (!writer_put_factors(sink->writer, part.first, part.count, places->columns, error))
            return false;
    }
    return true;
}

bool sink_put(Sink *sink, Stretch points, const OutputBlock *blocks, Error *error) {
    for (int o = 0; o < sink->layout->output_count; o++)
        count_outcomes(&sink->outcomes[o], &sink->layout->outputs[o], &blocks[o], points.count);
    sink->points += points.count;
    return writer_put(sink->writer, points.first, points.count, blocks, error) &&
           put_factors(sink, points, error);
}

bool sink_finish(Sink *sink, const Audit *audit, Error *error) {
    if (is_study(&sink->layout->design) &&
        !store_indices(sink->job, sink->writer, audit->noises, error))
        return false;
    Writer *writer = sink->writer;
    sink->writer = NULL;
    return writer_finish(writer, audit, error);
}

static void summarise_output(const Output *output, const Outcomes *outcomes, Text *summary) {
    text_add(summary, "%s:", output->name);
    if (outcomes->low <= outcomes->high)
        text_add(summary, " %.6g to %.6g%s%s;", outcomes->low, outcomes->high,
                 *output->unit ? " " : "", output->unit);
    text_add(summary, " ");
    report_statuses(outcomes->counts, summary);
    text_add(summary, "\n");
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

bool sink_summarise(const Sink *sink, const Audit *audit, Text *summary, Error *error) {
    const Layout *layout = sink->layout;
    for (int o = 0; o < layout->output_count; o++)
        summarise_output(&layout->outputs[o], &sink->outcomes[o], summary);
    text_add(summary, "audit: %zu solved again; worst disagreement %.1e (tolerance %g)\n",
             audit->points, audit->worst, layout->tolerance);
    if (layout->design.kind && !layout->share.count &&
        !summarise_design(sink->path, summary, error))
        return false;
    text_add(summary, "result: %s\n", sink->path);
    return true;
}
