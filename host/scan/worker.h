/* One worker of a crew. It takes points from the depot, and leaves their tiles there. */
#pragma once

#include "scan/audit.h"
#include "scan/depot.h"

/* What the workers of a crew share. */
typedef struct {
    Depot *depot;
    const Scan *scan;
    const Layout *layout;
    Auditor *auditor; /* may be null */
    Notes notes;      /* which go to the depot */
    bool has_other_devices;
} Workshop;

typedef struct {
    const Workshop *shop;
    int device_number;
    Device *device;
    Job own_job, *job;
    Bench bench;
    Error error;
    Engine engine;
    pthread_t thread;
    bool is_open, is_running, is_announced, may_have_partner;
    bool is_threadless; /* it works only in worker_do_tile() */
    atomic_bool has_failed, wants_partner;
    atomic_size_t tile_size;
    size_t points;
    double seconds, device_seconds;
} Worker;

/* It prepares a job and opens a device of its own, once it starts. */
Worker *worker_new(Arena *arena, const Workshop *shop, const char *choice, int device_number);
/* Compiles on the calling thread, with its job and the session's device, which keeps its kernels.
 */
bool worker_borrow(Worker *worker, Job *job, const Bench *bench, const char *choice);
void worker_free(Worker *worker);

/* From now on it reports to the depot, and works until that is closed. */
void worker_start(Worker *worker);
void worker_join(Worker *worker);
bool worker_do_tile(Worker *worker, bool waits); /* whether it did one */
/* While no thread runs: its engine, which then reports to the caller. */
Engine *worker_lend(Worker *worker, const Bench *bench, const Notes *listener);

void warn_of_failed_device(const Notes *notes, const Error *error);
