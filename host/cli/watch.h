/* What surrounds the writing of a result: its progress, its summary and its pictures. */
#pragma once

#include "command.h"
#include "progress.h"

typedef struct {
    floqscan *session;
    Progress progress;
    bool is_quiet, draws;
    FILE *report;
    char *summary;
    size_t length;
} Watch;

FILE *watch_begin(Watch *watch, floqscan *session,
                  const Arguments *arguments); /* for the summary */

/* Explains a failure, or draws the result. Returns how the whole command ended. */
floqscan_code watch_end(Watch *watch, const char *path, floqscan_code code);
