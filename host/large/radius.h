/* The spectral radii of matrices without negative entries, by squaring them on the device. */
#pragma once

#include "large/pass.h"

typedef struct {
    double *matrix;   /* which is overwritten */
    double allowed;   /* the distance between the bounds that will do */
    double low, high; /* bounds on the logarithm of the radius */
} Radius;

bool find_radii(const Passes *passes, Radius *radii, size_t count);
