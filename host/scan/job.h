/* A scan made ready to compute: its outputs and solves as expressions in the axes. */
#pragma once

#include "analysis/quantity.h"
#include "scan/scan.h"

/* The value of an output, by element. A real one has its first part only. */
typedef struct {
    Number *elements;
} Formula;

typedef struct {
    const Scan *scan;
    Model *model; /* its arena holds the whole job */
    Plan plan;
    Sampler sampler;
    Share share;
    Node *parameters;
    GuardList guards; /* those that concern every output */
    RequestList requests;
    LIST(Output) outputs;
    LIST(Formula) formulas;
    int output_uses, quantity_uses; /* so far, with the outputs written out in full */
    size_t output_bytes;
    Notes notes; /* passes each text on to `listener` once */
    const Notes *listener;
    NameList said;
} Job;

/* Reads a model of the job's own. Call job_free() whether or not this succeeds. */
bool job_begin(Job *job, const Scan *scan, const Notes *listener, Error *error);
void job_free(Job *job);

/* Puts the settings and axes for the parameters. Nothing may be planned afterwards. */
bool job_bind(Job *job);

/* job_begin(), the scan's outputs or else the model's defaults, and job_bind(). */
bool job_prepare(Job *job, const Scan *scan, const Notes *listener, Error *error);

bool job_needs_device(const Job *job);
size_t job_points(const Job *job); /* of the whole scan, whatever the share */

/* Point `which` of `count` that are spread over the whole scan, in rising order. */
size_t spread_sample(size_t total, size_t which, size_t count);
size_t job_sample(const Job *job, size_t which, size_t count);

void job_coordinates(const Job *job, const size_t *points, size_t count, double *const *axes);
