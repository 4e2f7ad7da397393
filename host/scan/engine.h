/* Computes a job over one tile of points at a time, in memory that the grid's size does not affect.
 */
#pragma once

#include "expr/evaluate.h"
#include "scan/job.h"
#include "scan/memo.h"
#include "scan/schedule.h"

/* Where a job runs, and who is watching. */
typedef struct {
    Device **device; /* opened when a solve first needs it, and then kept by the caller */
    int (*on_progress)(size_t done, size_t total, void *user); /* non-zero stops; may be null */
    void *user;
    const Notes *notes;
    Error *error;
    const char *choice; /* of the device, in place of the scan's; may be null */
} Bench;

/* Fails if the watcher wants to stop. */
bool report_progress(const Bench *bench, size_t done, size_t total);

typedef struct {
    ResultColumn *results; /* views of the engine's */
    Memo *memos[ARITHMETICS];
    size_t distinct; /* points of the grid that need a solve */
    double seconds;
} SolveState;

typedef struct {
    Job *job;
    const Bench *bench;
    Arena arena;
    size_t capacity, done;
    Arithmetic arithmetic;
    size_t *points, count; /* the tile: the caller fills these in */
    Columns columns;
    ResultColumn *results;
    const Role *roles;
    SolveState *states;
    uint8_t *verdicts;                  /* of the job's own guards */
    OutputBlock *blocks, *other_blocks; /* the second only in single precision */
    /* Scratch. */
    uint8_t *statuses;
    uint32_t *todo, *doubtful;
    double *numbers, **inputs;
    ResultColumn *second;
    NameList explained;
    int depth;                        /* of the searches that are running */
    const char *unsaid[STATUS_COUNT]; /* why their trials last failed */
} Engine;

size_t tile_capacity(const Job *job);

/* Opens the device and compiles. Call engine_close() whether or not this succeeds. */
bool engine_open(Engine *engine, Job *job, const Bench *bench);
void engine_close(Engine *engine);

const char *engine_device_name(const Engine *engine);

/* Fills the results for the tile. An audit solves by a tighter route, and explains nothing. */
bool engine_solve(Engine *engine, bool is_audit);

/* The same at the places that are `flagged`, leaving the others as they are. */
bool engine_solve_again(Engine *engine, const bool *flagged);

/* Fills the blocks from the results. */
void engine_outputs(Engine *engine);

/* Why `node`, whose values are in engine->numbers, has no finite one at a place. */
Status status_of_value(const Engine *engine, Node node, size_t place, bool is_complex);

/* Reports the progress. Fails if the watcher wants to stop. */
bool engine_pulse(Engine *engine);
