/* The `arrays` of a model: numbers with indices, from lists or from CSV files. */
#pragma once

#include "model/model.h"

/* Finds its shape, and the numbers of a file. */
bool declare_array(Model *model, const Entry *entry, Error *error);

/* Reads the lists, which may use parameters. Each entry that one of the texts or one of the model's
 * outputs names becomes a parameter. */
bool read_arrays(Model *model, const Entry *arrays, const NameList *texts, Error *error);
