/* What can be done with a scan. */
#pragma once

#include "scan/engine.h"
#include "store/reader.h"
#include "store/takeover.h"

#include <stdio.h>

typedef struct {
    Target target;
    bool joins_ranks;
    int rank; /* set by the run; only rank 0 writes */
} Order;

bool run_scan(const Scan *scan, const Bench *bench, Order *order, Text *summary);
bool merge_shards(const char *const *paths, size_t count, const Bench *bench, const Target *target,
                  Text *summary);

bool prove_devices(const Bench *bench, FILE *report); /* a line at a time */

/* A result, or what there is of it so far. Null on failure. */
Reader *open_result(const char *path, const Notes *notes, Error *error);

bool estimate_scan(const Scan *scan, const Bench *bench, Text *report);
bool check_scan(const Scan *scan, const Bench *bench, Text *report);

/* The outputs at one point, one block each. Everything is allocated in the arena. */
typedef struct {
    Output *outputs;
    OutputBlock *blocks;
    int count;
} PointValues;

bool evaluate_point(const Scan *scan, const Bench *bench, Arena *arena, PointValues *values);
bool evaluate_job(Job *job, const Bench *bench, Arena *arena, PointValues *values);

typedef struct {
    const char *parameter;
    double value;
    Status status;
} Elasticity;

typedef LIST(Elasticity) ElasticityList;

typedef struct {
    PointValues point;
    ElasticityList *elasticities; /* by output, each by falling size */
} LocalStudy;

bool study_locally(const Scan *scan, const Bench *bench, Arena *arena, LocalStudy *study);

typedef struct {
    size_t samples;
    int states;
    double *dates;
    double **values;
    const char **names;
    const char *time_unit;
} Trajectory;

/* `every` may be null. Everything is allocated in the arena. */
bool simulate_point(const Scan *scan, const Bench *bench, const char *until, const char *every,
                    Arena *arena, Trajectory *trajectory);

bool refuse_axes(const Scan *scan, Error *error); /* for what works at one point only */
