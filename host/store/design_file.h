/* How a list of points or a study is stored, apart from its indices. */
#pragma once

#include "store/format.h"

void design_claim_names(Arena *arena, const Design *design, NameList *names);

/* The attributes, a dataset for each factor, and the dimensions of a study's indices. */
bool design_create(hid_t file, const Layout *layout, hid_t point_scale);

/* Fills in the design of a layout whose axes are known. */
bool design_read(hid_t file, const NameList *factors, Arena *arena, Layout *layout);

bool factor_read(hid_t file, const char *name, size_t first, size_t count, double *values);
