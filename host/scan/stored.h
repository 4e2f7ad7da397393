/* A job as its files see it. A shard is stored as a list of its own points. */
#pragma once

#include "scan/job.h"
#include "store/origin.h"
#include "store/tile.h"

Layout job_layout(Job *job);
Origin job_origin(const Job *job, const Layout *layout);
const char *device_credits(Arena *arena, const NameList *devices); /* for a layout's `device` */

/* The factors of stored points. */
typedef struct {
    const Job *job;
    size_t capacity, *points;
    double **columns;
    Stretch filled;
} Places;

Places places_new(Arena *arena, const Job *job, const Layout *layout);
void places_fill(Places *places, Stretch points); /* at most its capacity */
