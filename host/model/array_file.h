/* A vector or a matrix from a CSV file. docs/groups.md says what is accepted. */
#pragma once

#include "model/document.h"
#include "model/shape.h"

typedef struct {
    Shape shape; /* sizes and labels, without groups */
    double *numbers;
    const char *reading; /* how the file was understood, as a short phrase */
} ArrayFile;

/* Reads the keys of the array's entry. The file is kept with the model's source. A single row or
 * column is a vector, unless two indices are `declared`. */
bool read_array_file(Arena *arena, const Source *model_source, const Entry *entry,
                     const Shape *declared, ArrayFile *file, Error *error);
