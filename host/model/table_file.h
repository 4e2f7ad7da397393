/* The rows of a table, from a CSV file. docs/files.md says what is accepted. */
#pragma once

#include "model/document.h"

/* At least one row. The numbers are finite, and the times rise strictly. */
typedef struct {
    double *times, *values;
    int count;
    const char *reading; /* how the file was understood, as a short phrase */
} TableRows;

/* Reads the keys `file`, `time` and `value` of the table's entry. The file is kept with the
 * model's source. */
bool read_table_file(Arena *arena, const Source *model_source, const Entry *table,
                     const char *time_unit, TableRows *rows, Error *error);
