/* Pictures of a result file. */
#pragma once

#include "store/reader.h"

#include <stdio.h>

/* `output` and `options` are as for floqscan_plot(). */
bool plot_output(Reader *reader, const char *output, const char *path, const char *const *options,
                 Error *error);

/* A PNG of each output beside the file `result`. `report` may be null. */
bool plot_all(Reader *reader, const char *result, FILE *report, Error *error);

/* The first output in coloured characters. Writes nothing for a single point, a design, or if
 * `columns` is too few. */
bool plot_preview(Reader *reader, int columns, FILE *terminal, Error *error);
