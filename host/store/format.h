/* How a Layout maps to the datasets of a file. docs/results.md describes the format. */
#pragma once

#include "store/hdf.h"
#include "store/layout.h"

enum { FORMAT_VERSION = 1 };

const char *part_dataset_name(Arena *arena, const Output *output, int part);
const char *status_dataset_name(Arena *arena, const char *owner);
const char *index_dataset_name(Arena *arena, const Output *output); /* a vector's last dimension */

/* The file's attributes for table `index`, from 0; `part` is "file" or "text". */
const char *table_attribute_name(Arena *arena, int index, const char *part);

Extent grid_shape(const Layout *layout);
Extent part_shape(const Layout *layout, const Output *output);

/* The open datasets of one output. Start from {0}. */
typedef struct {
    hid_t parts[COMPLEX_PARTS], status;
} OutputDatasets;

void output_datasets_close(OutputDatasets *datasets);
bool output_datasets_read(const OutputDatasets *datasets, const Output *output, size_t first,
                          size_t count, const OutputBlock *block);
