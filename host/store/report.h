/* A result file as text. Each call reads it a block at a time. */
#pragma once

#include "base/text.h"
#include "store/reader.h"

#include <stdio.h>

/* The axes, the range and statuses of each output, and where the file came from. */
bool report_info(Reader *reader, FILE *stream, Error *error);

/* As in "7 ok, 1 undefined", from a count for each status. */
void report_statuses(const size_t *counts, Text *text);
/* CSV with one row per point. */
bool report_csv(Reader *reader, FILE *stream, Error *error);

/* The mean, quantiles and shares above the threshold and contours, if the points are draws. */
bool report_spread(Reader *reader, int output, const char *indent, Text *text, Error *error);

/* For a study, a table of each output's indices, by falling importance. */
bool report_ranking(Reader *reader, bool with_notes, Text *text, Error *error);
