/* The workers of one process: a thread for each device, which computes tiles as it becomes free.
 * Only the calling thread ever runs the caller's callbacks or touches a file. */
#pragma once

#include "device/platform.h"
#include "scan/worker.h"

typedef struct {
    Arena arena;
    Depot depot;
    Job *job; /* which the first worker shares with the caller */
    const Bench *bench;
    Workshop shop;
    LIST(Worker *) workers;
    size_t devices, outsiders; /* the second counts the other ranks that take from this depot */
    bool is_rank;
    const Notes *listener; /* the job's own, until the crew starts */
} Crew;

/* Chooses the devices, and compiles for the first that works. Call crew_free() either way. */
bool crew_hire(Crew *crew, Job *job, const Layout *layout, const Bench *bench, Seat seat);
void crew_start(Crew *crew, Auditor *auditor, size_t outsiders);
void crew_stop(Crew *crew); /* waits for the threads; their last parcels stay in the depot */
void crew_free(Crew *crew);

Parcel *crew_collect(Crew *crew, double seconds); /* null if none comes within the time */

size_t crew_appetite(const Crew *crew); /* points in one tile for each worker */

/* Fails, with the last device's reason, once all have failed. */
bool crew_is_alive(const Crew *crew, Error *error);

/* While no thread runs: that of a worker that has not failed, or null. It reports to the caller. */
Engine *crew_engine(Crew *crew);
