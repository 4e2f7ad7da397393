/* Curves over a shared horizontal axis, from memory: the picture of a trajectory. */
#pragma once

#include "base/error.h"

#include <stddef.h>

typedef struct {
    const char *title, *x_label;
    size_t count;
    const double *x;
    int curve_count;
    const char *const *names;
    const double *const *y; /* NaN where there is no value */
} Series;

/* Whether a picture of that name could be written, by its extension and its folder. */
bool picture_check_path(const char *path, Error *error);

/* Puts the panel of each curve in `panels`, and returns how many there are. Curves of like size
 * share the only one. */
int series_panels(const Series *series, int *panels);

bool plot_series(const Series *series, const char *path, Error *error);
