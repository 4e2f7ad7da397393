/* Where the values of a job go: its result file, and the tallies for its summary. */
#pragma once

#include "scan/stored.h"
#include "store/writer.h"

typedef struct {
    size_t counts[STATUS_COUNT];
    double low, high;
} Outcomes;

typedef struct {
    Arena arena;
    Job *job;
    Layout *layout;
    const char *path;
    Writer *writer;
    Outcomes *outcomes; /* by output */
    Places places;
    size_t points;
    NameList devices;
} Sink;

/* The layout is the job's. Call sink_close() whether or not this succeeds. */
bool sink_open(Sink *sink, Job *job, Layout *layout, const char *path, bool replace, Error *error);
void sink_close(Sink *sink);

bool sink_credit(Sink *sink, const char *device); /* whether it is new */

/* In any order, but each point once. */
bool sink_put(Sink *sink, Stretch points, const OutputBlock *blocks, Error *error);

/* Adds a study's indices, and gives the file its name. */
bool sink_finish(Sink *sink, const Audit *audit, Error *error);

bool sink_summarise(const Sink *sink, const Audit *audit, Text *summary, Error *error);
