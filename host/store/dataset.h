/* Creating files and datasets in the way that netCDF readers expect. The caller closes them. */
#pragma once

#include "store/format.h"

hid_t create_result_file(const char *path);

/* `fill` is only declared, since the writer stores every element. It may be null. */
hid_t create_dataset(hid_t file, const char *name, hid_t type, const Extent *shape,
                     const double *fill);

bool create_scale(hid_t file, const Axis *axis, hid_t type, hid_t *scale); /* with its values */

typedef struct {
    Extent shape;
    const hid_t *scales; /* one for each dimension */
} Dimensions;

bool create_numbers(hid_t file, const char *name, const Dimensions *over, const char *long_name,
                    const char *unit, hid_t *dataset);

/* Those of the dataset named `owner`. */
bool create_statuses(Arena *arena, hid_t file, const char *owner, const Dimensions *over,
                     hid_t *dataset);
