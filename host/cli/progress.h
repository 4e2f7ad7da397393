/* Telling how far a run has come: a bar on a terminal, occasional lines elsewhere. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Start from {0}. Times are in seconds. */
typedef struct {
    bool started;
    double start, next_report;
    /* The rate is measured from the first points done, whose time includes compiling. */
    double base_time;
    size_t base_done;
} Progress;

void progress_update(Progress *progress, size_t done, size_t total);
