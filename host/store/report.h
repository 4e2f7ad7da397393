/* A result file as text. Both calls read it a block at a time. */
#pragma once

#include "store/reader.h"

#include <stdio.h>

/* The axes, the range and statuses of each output, and where the file came from. */
bool report_info(Reader *reader, FILE *stream, Error *error);

/* CSV with one row per point. */
bool report_csv(Reader *reader, FILE *stream, Error *error);
