/* The datasets of a study's indices. A vector's element is their first dimension. */
#pragma once

#include "store/format.h"
#include "store/indices.h"

void indices_claim_names(Arena *arena, const Design *design, const Output *output, NameList *names);

/* The first element creates the datasets. */
bool indices_write(hid_t file, const Design *design, const Output *output, int element,
                   const Indices *indices);

bool indices_read(hid_t file, const Design *design, const Output *output, int element, Arena *arena,
                  Indices *indices);
